"""What the rules say, to people and to programs."""

import pytest

from interlock import Phrase, describe_post, explain, steps_due
from interlock.engine.catalogue import system_of
from interlock.engine.turns import run_from
from interlock.model.words import joined, say
from tests.rules.bench import Bench
from tests.rules.test_stops import BOTH_CLEAR, STOP


@pytest.mark.parametrize(
    ("done", "tried", "ending"),
    [
        ([], "p1 B train=7", "Open to Post 1: Offer train. Open to Post 2: Offer train."),
        ([STOP, *BOTH_CLEAR], "p1 A train=7", "Due from the station master: Resume traffic."),
        ([], "p1 train_enters train=7", "stop traffic at once."),
        ([], "p1 sign_off", "You are not on duty at Post 1."),
    ],
)
def test_a_refusal_ends_with_the_way_on(done, tried, ending):
    bench = Bench()
    bench.do(*done)
    sentences = str(explain(bench.refusal(tried)))
    assert sentences.endswith(ending)
    assert sentences.count(ending) == 1


@pytest.mark.parametrize(
    ("done", "words"),
    [
        (0, "No train has been offered."),
        (5, "Train 7 has entered the section at Post 1."),
        (9, "Train 7 is under way to Post 2."),
        (11, "Train 7 has arrived at Post 2."),
    ],
)
def test_a_track_says_how_it_stands(done, words):
    bench = Bench(steps=done)
    ground, state = bench.layout.sections["s"], bench.state.sections["s"]
    assert (
        str(system_of(bench.layout, "s").standing(bench.layout, ground, state, "p1")["single"])
        == words
    )


def test_where_accepting_is_barred_refusing_the_train_is_due():
    bench = Bench(steps=1)
    bench.do("p1 report_fault part=bell", "p1 report_fault part=telephone")
    assert bench.due() == ["p2 X"]


def test_a_run_from_a_step_that_is_no_longer_due_is_that_step_alone():
    before, after = Bench(steps=1), Bench(steps=2)
    accept = steps_due(before.layout, before.state, "s")[0]
    assert run_from(after.layout, after.state, "s", accept) == [accept]


def test_a_post_that_nobody_holds_says_so():
    bench = Bench()
    assert describe_post(bench.layout, bench.state, "p1")["on_duty"] is None


def test_a_phrase_survives_storage_and_translates_everything_but_what_people_typed():
    phrase = joined(say("train {train}", train="{x} red"), say("red"))
    translate = {"train {train}": "trein {train}", "red": "rood"}
    stored = Phrase.from_json(phrase.to_json())
    assert stored.render(lambda text: translate.get(text, text)) == "trein {x} red rood"
