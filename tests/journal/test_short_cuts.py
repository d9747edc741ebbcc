"""What the write path remembers or sends together must never show in what is stored."""

from contextlib import suppress

import pytest

from blockbook.books import projections
from blockbook.books.last_rows import last_rows
from blockbook.db import statements
from blockbook.journal import state
from blockbook.journal.locks import locked
from blockbook.journal.verification import verify
from blockbook.journal.writer import announcing_once, committed, enter
from blockbook.lines.models import Line
from tests.railway import INSTRUCTOR, work


def remarks(line, count, text="x"):
    return enter(line.pk, INSTRUCTOR, [{"post": "p1", "op": "remark", "text": text}] * count)


def numbers(line):
    return list(line.block_rows.order_by("seq").values_list("number", flat=True))


@pytest.mark.parametrize("count", [1, statements.COPY_FROM - 1, statements.COPY_FROM])
def test_any_text_is_stored_as_it_is_in_a_batch_of_any_size(line, count):
    text = "a\tb\n\\. \\N '; -- %s 100% é"
    made = remarks(line, count, text).entries
    stored = list(line.entries.filter(seq__gt=0).order_by("seq"))
    assert [(e.pk, e.body) for e in made] == [(e.pk, e.body) for e in stored]
    assert stored[-1].record.operation.fields["text"] == text
    assert verify(line.pk).seq == count


def test_a_correction_strikes_through_a_row_of_its_own_batch(line):
    slip = {"post": "p1", "op": "remark", "text": "x"}
    enter(line.pk, INSTRUCTOR, [slip, slip | {"op": "correction", "entry": 1}])
    assert line.block_rows.get(seq=1).corrected_by == 2


def test_what_another_process_wrote_in_between_is_taken_into_account(line):
    remarks(line, 2)
    remembered = dict(state._cache), dict(projections._last_numbers)
    work(line, "p1", "A", train="7")
    state._cache |= remembered[0]
    projections._last_numbers |= remembered[1]
    assert work(line, "p2", "B", train="7").outcome == "accepted"
    assert verify(line.pk).seq == 4


def test_what_was_rolled_back_is_not_remembered(line):
    def fail_after_entering():
        with locked(line.pk):
            work(line, "p1", "A", train="7")
            raise ZeroDivisionError

    remarks(line, 1)
    with pytest.raises(ZeroDivisionError):
        fail_after_entering()
    remarks(line, 2)
    assert numbers(line) == [1, 2, 3]
    assert state.snapshot_of(Line.objects.get()) == verify(line.pk).snapshot


@pytest.mark.parametrize("recent", [1, 200])
def test_the_desk_finds_a_page_s_last_rows_however_far_back(line, monkeypatch, recent):
    monkeypatch.setattr("blockbook.books.last_rows.RECENT", recent)
    remarks(line, 10)
    assert [row.number for row in last_rows(line, "p1", "s", 10)] == [*range(3, 11)]


def test_a_reader_is_not_given_the_state_of_an_entry_that_was_rolled_back(line):
    line = remarks(line, 1).line
    with suppress(ZeroDivisionError), locked(line.pk):
        work(line, "p1", "A", train="7")
        raise ZeroDivisionError
    assert state.snapshot_of(Line.objects.get()) == verify(line.pk).snapshot
    assert verify(line.pk).seq == 1


def test_a_run_of_entries_is_announced_once_even_if_it_ends_in_an_error(line, monkeypatch):
    heard = []
    monkeypatch.setattr("django.db.transaction.on_commit", lambda function: function())

    def hear(line_id, **more):
        heard.append(line_id)

    committed.connect(hear)
    with suppress(ZeroDivisionError), announcing_once():
        remarks(line, 1)
        remarks(line, 1)
        assert heard == []
        raise ZeroDivisionError
    assert heard == [line.pk]
    remarks(line, 1)
    assert heard == [line.pk] * 2
