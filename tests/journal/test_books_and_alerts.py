from datetime import date

from blockbook.books.models import BlockRow
from blockbook.journal.verification import verify
from blockbook.journal.writer import enter
from tests.api.calls import OFFER, REMARK
from tests.railway import INSTRUCTOR, new_line, work


def book(line, post, **options):
    return [(row.number, row.entry.op) for row in BlockRow.objects.of(line, post, **options)]


def test_each_post_numbers_its_own_book_without_gaps(line):
    work(line, "p1", "remark", text="Fog.")
    work(line, "p1", "A", train="1")
    work(line, "p1", "B", train="1")
    work(line, "p2", "B", train="1")
    assert book(line, "p1") == [(1, "remark"), (2, "A"), (3, "B")]
    assert book(line, "p2") == [(1, "A"), (2, "B")]


def test_a_signal_by_bell_has_no_number_and_shows_on_request(line):
    work(line, "p1", "A", train="1")
    work(line, "p2", "B", train="1")
    work(line, "p2", "unblock")
    for op in ("open_block_signal", "train_enters", "close_block_signal", "block", "C"):
        work(line, "p1", op, train="1")
    work(line, "p2", "remark", text="Fog.")
    assert book(line, "p2") == [(1, "A"), (2, "B"), (3, "remark")]
    assert book(line, "p2", with_bell=True) == [(1, "A"), (2, "B"), (None, "C"), (3, "remark")]


def test_a_correction_strikes_the_slip_through_in_every_book_that_has_it(line):
    correction = {"op": "correction", "post": "p1", "entry": 1, "text": "3022 was meant."}
    enter(line.pk, INSTRUCTOR, [OFFER, correction])
    for post in ("p1", "p2"):
        slip, mended = BlockRow.objects.of(line, post)
        assert (slip.entry.train, slip.corrected_by) == ("3020", 2)
        assert mended.entry.wording.endswith("3022 was meant.")


def test_only_an_accepted_entry_of_the_same_post_is_corrected(line):
    work(line, "p1", "A", train="1")
    work(line, "p2", "A", train="2")
    tries = [work(line, "p2", "correction", entry=seq, text="No.") for seq in (1, 2, 99)]
    codes = [entry.record.refused.code for entry in tries]
    assert codes == ["not_own_entry", "no_such_entry", "no_such_entry"]
    assert not line.block_rows.exclude(corrected_by=None).exists()


def test_a_row_stands_on_the_day_of_the_lines_own_zone(line):
    work(line, "p1", "remark", text="Fog.", time="2024-06-01T22:30:00Z")
    assert line.block_rows.get().day == date(2024, 6, 2)


def test_one_cause_is_one_alert_until_it_ends_and_a_new_one_after(db):
    line = new_line("telephone")
    for op in ("report_fault", "report_fault", "repair", "report_fault"):
        work(line, "p1", op, part="lamp")
    spans = [(alert.opened_seq, alert.latest.seq, alert.closed_seq) for alert in line.alerts.all()]
    assert spans == [(1, 2, 3), (4, 4, None)]
    assert verify(line.pk).seq == 4


def test_a_repair_closes_only_the_alert_of_its_part(db):
    line = new_line("telephone")
    work(line, "p1", "report_fault", part="lamp")
    work(line, "p1", "report_fault", part="stove")
    work(line, "p1", "repair", part="lamp")
    assert [str(alert) for alert in line.alerts.open()] == ["Fault at Post 1: stove."]


def test_numbers_and_alerts_carry_on_through_a_long_journal(db):
    line = new_line("telephone")
    work(line, "p1", "report_fault", part="lamp")
    enter(line.pk, INSTRUCTOR, [REMARK] * 1000)
    work(line, "p1", "repair")
    assert BlockRow.objects.of(line, "p1").last().number == 1002
    assert verify(line.pk).seq == 1002
