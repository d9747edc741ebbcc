"""Traffic that is read an entry at a time equals traffic that is read afresh."""

from django.db import transaction

from blockbook.traffic import recent
from tests.railway import new_line, work
from tests.timetables.planning import DAY, pause_at


def known(line):
    line.refresh_from_db()
    found = recent.recent(line, DAY, lambda passage: passage.train)
    return found.reports, {n: [p.outcome for p in each] for n, each in found.setbacks.items()}


def test_following_the_journal_gives_what_reading_it_afresh_gives_also_after_a_rollback(db):
    line = new_line("telephone")
    pause_at(line, "10:00")
    for post, op in zip("121221", ("A", "B", "C", "Cz", "D", "Dz"), strict=True):
        with transaction.atomic():
            work(line, "p1", "C", train="7")
            known(line)
            transaction.set_rollback(True)
        work(line, f"p{post}", op, train="7", complete=True)
        followed = known(line)
        recent._readers.clear()
        assert followed == known(line)
    assert [report.post for report in followed[0]["7"]] == ["p1", "p2"]
