import hashlib
import json

import pytest
from django.core.exceptions import PermissionDenied

from blockbook.alerts.projections import Alerts
from blockbook.journal import state
from blockbook.journal.record import Record
from blockbook.journal.verification import verify
from blockbook.journal.writer import MalformedAt, Stale, enter
from blockbook.people.rights import rights_on
from tests.api.calls import OFFER, REMARK
from tests.railway import INSTRUCTOR, new_line, work


def test_each_entry_is_hashed_as_stored_and_names_the_hash_before_it(line):
    work(line, "p1", "A", train="3020")
    work(line, "p1", "remark", text="Brouillard à Berzée")
    previous = "0" * 64
    for seq, entry in enumerate(line.entries.order_by("seq")):
        body = json.loads(entry.body)
        assert (body["format"], body["line"], body["seq"]) == (1, "line", seq)
        assert body["previous"] == previous
        assert entry.hash == hashlib.sha256(entry.body.encode()).hexdigest()
        assert Record.decode(entry.body).encode() == entry.body
        previous = entry.hash
    line.refresh_from_db()
    assert (line.seq, line.head) == (2, previous)


def test_a_refusal_is_kept_and_changes_nothing_else(line):
    before = state.stored(line).state
    work(line, "p1", "open_block_signal")
    kept = line.entries.get(seq=1)
    assert kept.outcome == "refused"
    assert "405" in str(kept.record.refused.rule)
    assert state.stored(line).state == before
    assert not line.block_rows.exists()


def test_each_line_counts_from_one(line):
    work(line, "p1", "A", train="1")
    assert work(new_line(id="other"), "p1", "A", train="1").seq == 1


def test_one_malformed_request_keeps_the_whole_run_out(line):
    with pytest.raises(MalformedAt) as raised:
        enter(line.pk, INSTRUCTOR, [OFFER, {"op": "A", "post": "p9"}])
    assert (raised.value.index, raised.value.place) == (1, "post")
    assert verify(line.pk).seq == 0


def test_one_request_that_is_not_allowed_keeps_the_whole_run_out(live_line, cast):
    with pytest.raises(PermissionDenied):
        enter("live", rights_on("live", cast.supervisor), [REMARK, OFFER])
    assert verify("live").seq == 0


def test_a_write_that_fails_half_way_leaves_no_trace(line, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Alerts, "add", lambda *args: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            work(line, "p1", "A", train="1")
    entry = work(line, "p2", "A", train="2")
    assert (entry.seq, entry.outcome) == (1, "accepted")
    assert verify(line.pk).seq == 1


def test_a_step_on_a_section_that_has_changed_since_it_was_seen_is_not_entered(line):
    seen = work(line, "p1", "A", train="1").seq
    work(line, "p2", "X", train="1")
    work(line, "p1", "A", train="1")
    with pytest.raises(Stale):
        enter(line.pk, INSTRUCTOR, [{"op": "B", "post": "p2", "train": "1"}], seen=seen)
    assert verify(line.pk).seq == 3


def test_remarks_refusals_and_other_sections_make_nothing_stale(db):
    line = new_line("charleroi-couvin")
    work(line, "couvin", "A", train="1")
    work(line, "charleroi", "remark", text="Fog.")
    work(line, "charleroi", "B", train="9")
    assert enter(line.pk, INSTRUCTOR, [OFFER | {"post": "charleroi"}], seen=0).accepted
