import pytest

from blockbook.books.models import BlockRow
from blockbook.inquiry import past
from blockbook.inquiry.jobs import keep_states
from blockbook.journal.verification import Broken, Replay
from tests.conftest import lift_journal_guards
from tests.inquiry.trains import run


@pytest.fixture
def worked(line, monkeypatch):
    monkeypatch.setattr(past, "EVERY", 4)
    for hour in (10, 11, 12):
        run(line, str(hour), f"2025-03-19T{hour}:00+01:00", 6)
    line.refresh_from_db()
    return line


def test_a_kept_state_leads_to_what_a_whole_replay_gives(worked):
    keep_states()
    assert sorted(worked.kept_states.values_list("seq", flat=True)) == [4, 8, 12, 16]
    whole = Replay()
    for entry in worked.entries.order_by("seq"):
        whole.take(entry)
        assert past.stood_at(worked, entry.seq, most=3).snapshot == whole.snapshot


def test_a_long_way_is_gone_in_stages(worked):
    for reached in (8, 16):
        with pytest.raises(past.NotYet) as waiting:
            past.stood_at(worked, 18, most=8)
        assert waiting.value.reached == reached
    assert past.stood_at(worked, 18, most=8).head == worked.head


def test_an_edited_state_is_made_afresh(worked):
    true = past.stood_at(worked, 4).snapshot
    kept = worked.kept_states.get()
    assert '"train":"10"' in kept.state
    worked.kept_states.update(state=kept.state.replace('"train":"10"', '"train":"99"'))
    assert past.stood_at(worked, 4).snapshot == true
    assert worked.kept_states.get().state == kept.state


def test_a_missing_entry_is_not_passed_over(committing, worked):
    lift_journal_guards()
    BlockRow.objects.filter(entry__seq=6).delete()
    worked.entries.filter(seq=6).delete()
    for seq in (6, 7):
        with pytest.raises(Broken, match="entry 6"):
            past.stood_at(worked, seq)
