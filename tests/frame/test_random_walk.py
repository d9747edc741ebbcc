"""Whatever is tried at a frame, every sentence renders and the levers keep to the route table."""

import random

import pytest

from interlock import Malformed, Refusal, decide, evolve, explain, read_operation, steps_due
from interlock.engine.catalogue import declarations
from interlock.engine.turns import due_for_works
from interlock.post.frame.kinds import ARTICLES, CHECKS
from interlock.post.frame.levers import position
from interlock.post.frame.message_forms import FORMS
from interlock.systems import SYSTEMS
from tests.frame.box import TELEPHONE, Box

AT_THE_FRAME = [
    *["move_lever"] * 4,
    *("open_works", "acknowledge_works", "authorise", "authorise", "close_works", "close_works"),
    *("send_message", "reply_message", "reply_message", "issue_order", "safety_notice"),
]


def anything(box, chance):
    post = chance.choice(["p1", "p1", "p2"])
    state, levers = box.state.posts[post], list(box.layout.posts[post].levers)
    op = chance.choice(AT_THE_FRAME if chance.random() < 0.8 else list(declarations()))
    under_works = [works.name for works in state.works if works.name in levers]
    choices = {
        "lever": levers if op in ("move_lever", "open_works") else under_works or levers,
        "article": [*ARTICLES, *["103", "105"] * 5],
        "form": ["378", "422"] if op == "issue_order" else [*FORMS, "free"],
        "to": ["normal", "reverse"] if op == "move_lever" else [None, "signaller", "p2"],
        "answers": [0, *(message.number for message in state.waiting)],
        "position": ["normal", "reverse"],
        "signal": [*levers, "end", None],
        "moves": [*levers, None],
        "checks": [list(CHECKS), list(CHECKS), None],
        "near": [True, False],
        "part": ["control"],
        "told": ["drivers"],
    }
    request = {name: chance.choice(values) for name, values in choices.items()}
    if op.endswith(("_works", "authorise")) and chance.random() < 0.1:
        request |= {"lever": None, "equipment": "pedal"}
    dues = steps_due(box.layout, box.state, "s") if chance.random() < 0.25 else []
    for works in state.works if chance.random() < 0.3 else ():
        dues += due_for_works(box.layout, box.state, post, works)
    if dues:
        due = chance.choice(dues)
        post, op, request = due.post, due.op, dict(due.fields)
    common = {"train": "7", "text": "{x}", "number": chance.randint(1, 9), "complete": True}
    return {**common, **request, "post": post, "op": op}


@pytest.mark.parametrize("seed", range(4))
def test_a_random_walk(seed):
    box, chance, codes = Box(sections=TELEPHONE) if seed % 2 else Box(), random.Random(seed), set()
    section = box.layout.sections["s"]
    for _step in range(1200):
        try:
            operation = read_operation(box.layout, anything(box, chance), box.now)
        except Malformed:
            continue
        outcome = decide(box.layout, box.state, operation)
        if isinstance(outcome, Refusal):
            codes.add(outcome.code)
            words = f"{outcome.rule} {explain(outcome)}"
        else:
            words, box.state = str(outcome.says), evolve(box.layout, box.state, outcome)
        assert "None" not in words, operation
        assert "{" not in words.replace("{x}", ""), operation
        for post, state in box.state.posts.items():
            frame = box.layout.posts[post].levers
            for lever in state.reversed:
                assert all(position(state, n) == to for n, to in frame[lever].needs.items())
        for post, lever in box.layout.ties["s"]:
            system = SYSTEMS[section.system]
            signal = system.signal(section, box.state.sections["s"], post, lever.signal)
            assert not signal or signal.reversed == (lever.id in box.reversed(post)), operation
    assert len(codes) >= 15
