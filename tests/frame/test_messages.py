"""The E.S. 460 exchanges, and free messages."""

import pytest

from interlock import Malformed
from interlock.model.state import PostState
from interlock.post.frame.answers import words_of
from interlock.post.frame.message_numbers import unused, used
from tests.frame.box import Box, back, posts_with, pull

ASK = "p1 send_message form=set_points lever=25 train=3020 number=5"
ASK_30 = f"{ASK} position=reverse signal=30"
ANSWER = "p1 reply_message answers=5 number=49"
REPORT = "p1 send_message form=lever_restored lever=25 number=16"
UNDERSTOOD = "p1 reply_message answers=16 number=73"


def test_the_example_of_art_105():
    box = Box()
    box.open(105, 26)

    def written(words):
        event = box.do(f"p1 {words}")
        time = event.operation.time.astimezone(box.layout.zone)
        return f"{event.operation.fields['number']} {time:%H.%M} {event.says}"

    assert written(
        "send_message form=bolt_points lever=25 position=normal signal=29 train=3020 from=Ath"
        " to=Mons number=2 time=08:06"
    ) == (
        "2 08.06 Bolt points 25 normal for train 3020 from Ath to Mons."
        " Signal lever 29 is to be released."
    )
    assert box.refuses(*pull(26)) == "lever_protected"
    assert written("reply_message answers=2 number=41 time=08:10") == (
        "41 08.10 Points 25 are bolted normal. Release signal lever 29."
    )
    assert box.steps() == ["Pull lever 26", "Report the lever restored"]
    box.do(*pull(26, 28, 29), *back(29))
    assert "Put lever 28 back" in box.steps()
    box.do(*back(28))
    report = "send_message form=bolt_restored lever=25 number=5 time=08:20"
    refusal = box.refusal(f"p1 {report}")
    assert (refusal.code, str(refusal.rule)) == ("lever_not_restored", "A.R.S. works art. 105")
    box.do(*back(26))
    assert box.refuses(*pull(26)) == "lever_protected"
    assert written(report) == "5 08.20 The bolt lever of points 25 is back at normal."
    assert written("reply_message answers=5 number=62 time=08:20") == (
        "62 08.20 Understood. The bolt lever of points 25 is back at normal."
    )
    box.do("p1 close_works lever=26")


def test_an_answer_releases_that_position_and_that_signal_for_one_pull():
    box = Box()
    assert box.refuses(ASK_30) == "no_such_works"
    box.open(103, 25)
    assert box.steps() == ["Ask for signal lever 29", "Ask for signal lever 30"]
    for wrong in ("position=normal signal=30", "position=normal signal=28"):
        assert box.refuses(f"{ASK} {wrong}") == "not_in_route_table"
    box.do(ASK_30)
    assert box.steps() == []
    assert box.refuses(ASK_30) == box.refuses("p1 close_works lever=25") == "exchange_unfinished"
    assert box.refuses(REPORT) == "nothing_released"
    assert box.refuses("p1 reply_message answers=6 number=49") == "wrong_read_back"
    box.do(ANSWER)
    assert box.refuses(ANSWER) == "wrong_read_back"
    assert box.refuses(*pull(29)) == "lever_protected"
    box.do(*pull(25))
    assert box.steps() == ["Pull lever 30", "Report the lever restored"]
    box.do(*pull(30))
    assert box.refuses(REPORT) == "lever_not_restored"
    box.do(*back(30))
    assert box.refuses(*pull(30)) == box.refuses(*back(25)) == "lever_protected"
    assert box.refuses(f"{REPORT} signal=29") == "nothing_released"
    box.do(REPORT, UNDERSTOOD, ASK_30)


def test_an_unused_release_ends_with_the_report():
    box = Box()
    box.open(103, 25)
    box.do(ASK_30, ANSWER, *pull(25), REPORT)
    assert box.refuses(*pull(30)) == "lever_protected"


def test_a_route_lever_with_no_signal_is_asked_for_itself():
    route = {"id": "28", "kind": "route", "needs": {"25": "normal"}}
    box = Box(posts=posts_with({"id": "25", "kind": "points"}, route))
    box.open(103, 25)
    assert box.steps() == ["Ask for signal lever 28"]
    box.do(f"{ASK} position=normal signal=28", ANSWER, *pull(28))


def test_points_are_not_asked_for_by_the_name_of_other_points():
    points = {"id": "24", "kind": "points", "needs": {"25": "reverse"}}
    signal = {"id": "30", "kind": "signal", "needs": {"24": "reverse"}}
    box = Box(posts=posts_with({"id": "25", "kind": "points"}, points, signal))
    box.open(103, 24)
    assert box.refuses(ASK_30) == "no_such_works"
    says = box.do(ASK_30.replace("lever=25", "lever=24")).says
    assert "Set points 24 reverse" in str(says)


@pytest.mark.parametrize(
    ("to", "post", "speaker", "listener"),
    [
        ("", "p1", "signaller", "officer"),
        ("to=signaller", "p1", "officer", "signaller"),
        ("to=p2", "p2", "signaller", "signaller"),
    ],
)
def test_a_free_message_is_answered_by_whoever_it_is_for(to, post, speaker, listener):
    box = Box()
    send = f"p1 send_message form=free text=Fog number=8 {to}"
    answer = f"{post} reply_message answers=8 number=9"
    assert box.roles(send) == speaker
    box.do(send)
    state = box.state.posts[post]
    assert str(words_of(box.layout, post, state, state.waiting[0], answer=False)) == "Fog"
    assert box.post(post)["messages"] == [{"number": 8, "form": "free", "for": listener}]
    assert box.refuses(send) == "number_waiting"
    assert box.roles(answer) == listener
    assert str(box.do(answer).says) == "Understood: “Fog”"
    assert getattr(box.state.posts["p1"].used_numbers, speaker) == (8,)
    assert getattr(box.state.posts[post].used_numbers, listener) == (9,)


def test_unanswered_free_messages_do_not_hold_up_a_train():
    box = Box()
    box.open(103, 25)
    box.do(*(f"p1 send_message form=free text=x number={n}" for n in range(20, 40)))
    assert box.refuses("p1 send_message form=free text=x number=1") == "too_many_waiting"
    box.do(ASK_30)


@pytest.mark.parametrize(
    ("words", "place"),
    [("free", "text"), ("free text=x to=p1", "to"), ("set_points lever=25", "position")],
)
def test_a_message_that_lacks_something_names_it(words, place):
    with pytest.raises(Malformed) as error:
        Box().ask(f"p1 send_message number=1 form={words}")
    assert error.value.place == place


def test_a_number_comes_free_after_fifty_lines_and_there_is_always_one_to_draw():
    state = PostState()
    for number in range(1, 52):
        state = used(state, "officer", number)
    assert unused(state, "officer", [99]) == [1, *range(52, 99)]
    assert unused(state, "signaller") == list(range(1, 100))
    assert unused(state, "officer", range(1, 100))
