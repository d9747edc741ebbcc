from datetime import datetime, timedelta

from blockbook.journal.writer import enter
from tests.railway import INSTRUCTOR


def at(line, moment, post, op, **fields):
    """One entry, made when the line's clock showed `moment`."""
    moment = datetime.fromisoformat(moment) if isinstance(moment, str) else moment
    return enter(line.pk, INSTRUCTOR, [{"post": post, "op": op, **fields}], at=moment).entries[0]


def run(line, train, offered, minutes, sender="p1", receiver="p2", answer=10):
    """A train under telephone block. It enters a minute after it is offered."""
    start = datetime.fromisoformat(offered)
    for seconds, post, op, more in (
        (0, sender, "A", {}),
        (answer, receiver, "B", {}),
        (60, sender, "C", {}),
        (65, receiver, "Cz", {}),
        (60 + 60 * minutes, receiver, "D", {"complete": True}),
        (65 + 60 * minutes, sender, "Dz", {}),
    ):
        entry = at(line, start + timedelta(seconds=seconds), post, op, train=train, **more)
        assert not entry.record.refused, entry.record.refused
