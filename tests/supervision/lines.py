"""Small lines, and trains run over them at chosen times."""

from datetime import datetime, timedelta

from blockbook.journal.new_lines import open_line
from blockbook.journal.writer import enter
from tests.railway import INSTRUCTOR


def line_of(*sections, system="telephone", id="line", kms=None):
    """Each section is a list of posts or a string of one-letter posts, which is also its id."""
    posts = dict.fromkeys(post for section in sections for post in section)
    description = {
        "id": id,
        "kind": "training",
        "timezone": "Europe/Brussels",
        "posts": [{"id": p, "name": p.upper(), **({"km": kms[p]} if kms else {})} for p in posts],
        "sections": [{"id": "".join(s)[:60], "system": system, "posts": [*s]} for s in sections],
    }
    return open_line(description, INSTRUCTOR.actor)


def do(line, post, op, at=None, **fields):
    entered = enter(line.pk, INSTRUCTOR, [{"post": post, "op": op, **fields}], at=at)
    assert entered.refusal is None, entered.refusal.record.refused
    line.refresh_from_db()
    return entered.entries[0]


def send(line, train, start, end, at=None):
    section = next(s.id for s in line.layout.sections_at(start) if end in s.posts)
    for post, op in ((start, "A"), (end, "B"), (start, "C"), (end, "Cz")):
        do(line, post, op, at, section=section, train=train)
    return section


def run(line, train, start, end, leaves, minutes=10):
    at = datetime.fromisoformat(leaves)
    section = send(line, train, start, end, at)
    at += timedelta(minutes=minutes)
    do(line, end, "D", at, section=section, train=train, complete=True)
    do(line, start, "Dz", at, section=section, train=train)
