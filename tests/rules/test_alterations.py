from copy import deepcopy
from datetime import UTC, datetime

import pytest

from interlock import Actor, Event, at_rest, decide, evolve, read_layout, read_operation
from interlock.engine.alterations import Touched, carried_over, obstacles, touched

NOW = datetime(2026, 5, 1, 10, tzinfo=UTC)
LEVERS = [{"id": "1", "kind": "points"}, {"id": "2", "kind": "signal", "works": "ab:block"}]
LINE = {
    "posts": [{"id": "a", "levers": LEVERS}, *({"id": post} for post in "bcde")],
    "sections": [
        {"id": "ab", "system": "coupled", "posts": ["a", "b"]},
        {"id": "bc", "system": "telephone", "posts": ["b", "c"]},
        {"id": "ce", "system": "ns-3", "posts": ["c", "d", "e"]},
    ],
}
OLD = read_layout(LINE)
ELSEWHERE = read_layout(
    {
        "posts": [{"id": "x"}, {"id": "y"}],
        "sections": [{"id": "xy", "system": "telephone", "posts": ["x", "y"]}],
    }
)


def edited(part, index, **values):
    description = deepcopy(LINE)
    description[part][index] |= values
    return read_layout(description)


def after(*steps, layout=OLD):
    state = at_rest(layout)
    for step in steps:
        post, op, *fields = step.split()
        request = {"post": post, "op": op, **dict(field.split("=") for field in fields)}
        request |= {n: int(request[n]) for n in ("number", "answers", "entry") if n in request}
        event = decide(layout, state, read_operation(layout, request, NOW, Actor("1", "Early")))
        assert isinstance(event, Event), step
        state = evolve(layout, state, event)
    return state


@pytest.mark.parametrize(
    ("new", "sections", "posts"),
    [
        (edited("posts", 1, name="Bee", km=4, station=True), (), ()),
        (edited("sections", 0, system="telephone"), ("ab",), ()),
        (edited("sections", 1, track="double"), ("bc",), ()),
        (edited("sections", 1, posts=["c", "b"]), ("bc",), ()),
        (edited("posts", 3, coupling="bridge"), ("ce",), ()),
        (edited("posts", 0, levers=LEVERS[1:]), (), ("a",)),
        (edited("posts", 0, levers=LEVERS[:1]), ("ab",), ("a",)),
        (ELSEWHERE, ("ab", "bc", "ce", "xy"), tuple("abcdexy")),
    ],
)
def test_what_a_change_touches(new, sections, posts):
    assert touched(OLD, new) == Touched(sections, posts)
    assert not list(obstacles(OLD, new, at_rest(OLD)))
    assert carried_over(OLD, new, at_rest(OLD)) == at_rest(new)


OFFER = ["b A section=bc train=7", "c B section=bc train=7", "b C section=bc train=7"]
RELEASED = ["a A train=1", "b B section=ab train=1", "b unblock section=ab"]
SEAL = [*RELEASED, "a report_fault part=receiver", "a break_seal part=receiver"]
MESSAGE = "a send_message form=free to=b text=Lamp number=5"


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        (OFFER[:1], "b – c is not at rest."),
        (OFFER, "Train 7 is in b – c."),
        (["a stop_traffic reason=other text=Cattle"], "Traffic is stopped on a – b."),
        (["a report_fault part=bell"], "A fault on a – b has not been repaired."),
        (SEAL, "A seal is broken"),
        (["a report_bad_track"], "Bad track is on record on a – b."),
        (["a move_lever lever=1 to=reverse"], "Lever 1 is reversed at a."),
        (["a open_works article=103 lever=1"], "Works on 1 are open at a."),
        ([MESSAGE], "Message 5 waits for its answer at b."),
        (["a sign_on"], "Early is on duty at a."),
    ],
)
def test_what_stands_in_the_way(steps, cause):
    state = after(*steps)
    assert str(next(obstacles(OLD, ELSEWHERE, state))).startswith(cause)
    renamed = edited("posts", 1, name="Bee")
    assert not list(obstacles(OLD, renamed, state))
    assert carried_over(OLD, renamed, state) == state


def test_a_message_holds_the_post_that_sent_it_and_duty_holds_no_levers():
    fewer = edited("posts", 0, levers=LEVERS[1:])
    assert list(obstacles(OLD, fewer, after(MESSAGE)))
    assert not list(obstacles(OLD, fewer, after("a sign_on")))
    assert not list(obstacles(OLD, edited("posts", 2, levers=LEVERS[:1]), after(MESSAGE)))


def test_a_tied_lever_holds_its_section_even_where_the_system_does_not_follow_it():
    by_telephone = edited("sections", 0, system="telephone")
    state = at_rest(by_telephone)
    state = state.with_post("a", type(state.posts["a"])(reversed=("2",)))
    assert list(map(str, obstacles(by_telephone, OLD, state))) == ["Lever 2 is reversed at a."]


def test_a_train_runs_on_while_another_section_gets_a_new_system():
    new, state = edited("sections", 0, system="telephone"), after(*OFFER)
    assert not list(obstacles(OLD, new, state))
    assert carried_over(OLD, new, state) == after(*OFFER, layout=new)
