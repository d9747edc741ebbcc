"""Works, messages and orders through the write path."""

import shlex

import pytest

from blockbook.journal import state
from blockbook.journal.verification import verify
from blockbook.journal.writer import enter
from interlock import Role
from tests.api.calls import Api, bearer
from tests.frame.box import back, pull
from tests.frame.test_messages import ANSWER, ASK_30, REPORT
from tests.railway import INSTRUCTOR, new_line, work
from tests.rules.bench import TRAIN_7
from tests.scenario_words import typed_fields

pytestmark = pytest.mark.django_db


def request(words):
    post, op, *rest = shlex.split(words)
    return {"post": post, "op": op, **typed_fields(rest)}


def remembered(line):
    line.refresh_from_db()
    return state.snapshot_of(line).state.posts["p1"].used_numbers


def test_drawn_numbers_are_stored_and_none_is_among_the_last_fifty():
    line, sent, answered = new_line("station"), [], []
    for _message in range(60):
        entry = work(line, "p1", "send_message", form="free", text="Fog.")
        sent.append(entry.record.operation.fields["number"])
        entry = work(line, "p1", "reply_message", answers=sent[-1])
        answered.append(entry.record.operation.fields["number"])
    for book in (sent, answered):
        assert all(1 <= n <= 99 and n not in book[:i][-50:] for i, n in enumerate(book))
    stored = [entry.record.operation.fields["number"] for entry in line.entries.filter(seq__gt=0)]
    assert (stored[::2], stored[1::2]) == (sent, answered)
    assert remembered(line).officer == tuple(answered[-50:])
    assert work(line, "p1", "reply_message", answers=100).record.refused


def test_a_whole_exchange_in_one_batch_is_remembered():
    line = new_line("station")
    batch = ["p1 send_message form=free text=x number=5", ANSWER]
    enter(line.pk, INSTRUCTOR, list(map(request, batch)))
    assert (remembered(line).signaller, remembered(line).officer) == ((5,), (49,))


def test_a_journal_with_all_of_it_verifies_at_every_step():
    line = new_line("station")
    for words in (
        "p1 open_works article=103 lever=25 flank=27 starts=08:00 ends=17:00",
        "p1 acknowledge_works lever=25",
        *(ASK_30, ANSWER, *pull(25, 30), *back(30), REPORT),
        "p2 open_works article=111 lever=51",
        "p2 acknowledge_works lever=51",
        "p2 send_message form=free to=p1 text=Fog number=3",
        "p1 report_bad_track km=2.5",
        "p1 tell_of_bad_track told=depots",
        *(*TRAIN_7[:3], "p1 issue_order form=378 train=7", *pull(41)),
        *("p1 issue_order form=422 train=7", *TRAIN_7[4:12]),
        "p2 authorise lever=51 checks=rail_clear,signal_closed",
        *(*TRAIN_7[12:], "p2 close_works lever=51", "p1 lift_restriction text=mended"),
    ):
        entered = enter(line.pk, INSTRUCTOR, [request(words)])
        assert not entered.refusal, words
        assert verify(line.pk).seq == entered.entries[0].seq


def test_on_a_live_line_nobody_speaks_for_the_other():
    line = new_line("station", kind="live")
    roles = (Role.SIGNALLER, Role.OFFICER, Role.SUPERVISOR)
    callers = {role: Api(bearer(role, line, ["p1"])) for role in roles}
    for words, rightful in (
        ("p1 open_works article=103 lever=25", Role.OFFICER),
        ("p1 acknowledge_works lever=25", Role.SIGNALLER),
        (ASK_30, Role.SIGNALLER),
        (ANSWER, Role.OFFICER),
        (*pull(25), Role.SIGNALLER),
        ("p1 issue_order form=422 train=7 signal=hand", Role.SUPERVISOR),
    ):
        for role in sorted(roles, key=lambda role: role is rightful):
            response = callers[role].post(f"/lines/{line.pk}/operations/", request(words))
            assert response.status_code == (201 if role is rightful else 403), (words, role)
