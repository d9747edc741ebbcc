from datetime import UTC, date, datetime

import pytest

from blockbook.journal.record import digest
from blockbook.journal.verification import Broken, rebuild, verify
from blockbook.lines.models import Line
from tests.conftest import lift_journal_guards
from tests.railway import work

LONG_AGO = datetime(2001, 1, 1, tzinfo=UTC)


@pytest.fixture
def worked(line):
    work(line, "p1", "A", train="3020", time="08:05")
    work(line, "p2", "B", train="3020", time="08:09")
    work(line, "p1", "open_block_signal")
    work(line, "p1", "clocks_corrected")
    work(line, "p1", "correction", entry=1, text="3022 was meant.")
    work(line, "p2", "stop_traffic", reason="obstruction")
    work(line, "p2", "stop_traffic", reason="runaway")
    work(line, "p1", "remark", text="Fog.")
    assert verify(line.pk).seq == 8
    lift_journal_guards()
    return line


def edit(line, seq, rehash=False):
    entry = line.entries.get(seq=seq)
    body = entry.body.replace("Instructor", "Somebody")
    line.entries.filter(seq=seq).update(body=body, hash=digest(body) if rehash else entry.hash)


def remove(line, *seqs):
    line.block_rows.filter(seq__in=seqs).delete()
    line.entries.filter(seq__in=seqs).delete()


def swap(line, one, other):
    for old, new in ((one, 99), (other, one), (99, other)):
        line.entries.filter(seq=old).update(seq=new)


def entry(seq, **changes):
    return lambda line: line.entries.filter(seq=seq).update(**changes)


def row(seq, **changes):
    return lambda line: line.block_rows.filter(seq=seq, post="p1").update(**changes)


def alert(seq, **changes):
    return lambda line: line.alerts.filter(opened_seq=seq).update(**changes)


def part(**changes):
    return lambda line: line.state_parts.filter(key="section:s").update(**changes)


def stored_line(**changes):
    return lambda line: Line.objects.update(**changes)


def forge_row(line):
    line.block_rows.create(post="p1", entry=line.entries.get(seq=1), seq=50, day=date(2001, 1, 1))


def forge_alert(line):
    says, latest = line.alerts.first().says, line.entries.get(seq=1)
    line.alerts.create(kind="fault", says=says, latest=latest, opened_at=LONG_AGO, opened_seq=50)


def reword_alert(line):
    alert(6, says=line.alerts.get(opened_seq=2).says)(line)


IN_THE_JOURNAL = {
    "edited": (lambda line: edit(line, 2), 2),
    "edited and hashed again": (lambda line: edit(line, 2, rehash=True), 3),
    "last edited and hashed again": (lambda line: edit(line, 8, rehash=True), 8),
    "title page edited": (lambda line: edit(line, 0), 0),
    "unreadable": (entry(3, body="[]", hash=digest("[]")), 3),
    "refusal removed": (lambda line: remove(line, 3), 3),
    "reordered": (lambda line: swap(line, 3, 4), 3),
    "tail cut": (lambda line: remove(line, 8), 8),
    "head moved back": (stored_line(seq=7), 8),
    "train column": (entry(2, train="1"), 2),
    "outcome column": (entry(3, outcome="accepted"), 3),
    "day column": (entry(4, day=date(2001, 1, 1)), 4),
}
BESIDE_IT = {
    "description": (stored_line(description="{}"), 0),
    "state altered": (part(value="{}"), 8),
    "state unreadable": (part(value="?"), 8),
    "state backdated": (part(seq=0), 8),
    "state removed": (lambda line: line.state_parts.all().delete(), 8),
    "row renumbered": (row(2, number=40), 2),
    "row removed": (lambda line: line.block_rows.filter(seq=4).delete(), 4),
    "row struck through": (row(2, corrected_by=5), 2),
    "correction hidden": (row(1, corrected_by=None), 1),
    "row added": (forge_row, 50),
    "alert removed": (lambda line: line.alerts.filter(opened_seq=6).delete(), 6),
    "alert silenced": (alert(6, closed_at=LONG_AGO), 6),
    "alert silenced by an entry to come": (alert(6, closed_at=LONG_AGO, closed_seq=50), 6),
    "alert reopened": (alert(2, closed_at=None), 2),
    "alert backdated": (alert(2, opened_at=LONG_AGO), 2),
    "alert reworded": (reword_alert, 6),
    "alert added": (forge_alert, 50),
}


@pytest.mark.parametrize("name", IN_THE_JOURNAL)
def test_a_changed_journal_is_named_at_its_first_bad_entry_and_is_not_rebuilt(worked, name):
    tamper, seq = IN_THE_JOURNAL[name]
    tamper(worked)
    with pytest.raises(Broken, match=f"^entry {seq}:"):
        verify(worked.pk)
    with pytest.raises(Broken):
        rebuild(worked.pk)
    assert worked.block_rows.exists()


@pytest.mark.parametrize("name", BESIDE_IT)
def test_a_change_beside_the_journal_is_found_and_a_rebuild_mends_it(worked, name):
    tamper, seq = BESIDE_IT[name]
    tamper(worked)
    with pytest.raises(Broken, match=f"^entry {seq}:"):
        verify(worked.pk)
    rebuild(worked.pk)
    assert verify(worked.pk).seq == 8
