"""Every figure and example of the hand signals."""

import json
from math import inf, nan

import pytest

from interlock import Malformed
from interlock.hand_signals.codes import TABLES
from interlock.hand_signals.covering import Plan, cover
from interlock.hand_signals.distances import approach_board, time_interval
from interlock.hand_signals.lookup import look_up, sound_in_words
from interlock.hand_signals.vehicles import MARKS, TRAIN, VEHICLES

LOWER, HIGHER = [11.4, 11.2, 11.19, 11.18], [13.4, 13.6, 13.61, 13.62]


@pytest.mark.parametrize(
    ("case", "places", "lines", "article"),
    [
        ({}, LOWER + HIGHER, {1}, "110 d, 115"),
        ({"first": "higher"}, HIGHER + LOWER, {1}, "110 d, 115"),
        ({"attended": True}, [11.4, 13.4], {1}, "110 d"),
        ({"track": "double"}, LOWER + HIGHER, {1, 2}, "110 e, 115"),
        ({"track": "double", "blocked": "one", "first": "higher"}, HIGHER, {1}, "110 b, 115"),
        (
            {"track": "double", "runaway": True, "first": "higher"},
            HIGHER + LOWER,
            {1},
            "110 f, 115",
        ),
        ({"danger_point": True}, [12.2, 12.6], {1}, "109"),
    ],
)
def test_covering_km_12_400(case, places, lines, article):
    plan = cover(12.4, **case)
    assert [placing.km for placing in plan.placings] == places
    assert {placing.line for placing in plan.placings} == lines
    assert str(plan.rule) == f"A.R.S. I-II art. {article}"
    assert Plan.from_json(json.loads(json.dumps(plan.to_json()))) == plan


def test_places_are_rounded_to_the_metre_and_may_lie_before_km_0():
    assert cover(0.30004).places_of("signal") == [-0.7, 1.3]


@pytest.mark.parametrize(
    ("speed", "gradient", "metres"),
    [
        (90, -12, 940),
        (120, 8, 910),
        (100, 0, 800),
        (100, 5, 800),
        (100, -5, 800),
        (100, 6, 780),
        (100.5, 0, 1000),
        (120, -6, 1030),
        (90, -5.15, 803),
        (90, -5.01, 801),
    ],
)
def test_approach_board(speed, gradient, metres):
    assert approach_board(speed, gradient).metres == metres


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        (lambda: approach_board(121), "speed: Above 120 km/h the regulation gives no"),
        (lambda: approach_board(-1), "speed"),
        (lambda: approach_board(nan), "speed"),
        (lambda: approach_board(90, -500), "gradient"),
        (lambda: approach_board(90, 45), "gradient: On so steep"),
        (lambda: cover(inf), "km"),
        (lambda: cover(1, "double", blocked="one"), "first"),
        (lambda: cover(1, runaway=True, danger_point=True), "danger_point"),
        (lambda: time_interval(-1), "minutes"),
    ],
)
def test_impossible_figures_are_named(asked, cause):
    with pytest.raises(Malformed, match=cause):
        asked()


def test_under_ten_minutes_is_stop_but_caution_on_a_rise_or_at_a_crossing():
    assert time_interval(9.9).signal == "stop"
    assert time_interval(9, rising=True).signal == "caution"
    assert time_interval(9, crossing_keeper=True).signal == "caution"
    assert time_interval(10).signal == "none"


def test_a_train_ends_in_red():
    assert (TRAIN.day, TRAIN.night) == (("none", "red_disc"), ("white_light", "red_light"))
    assert {mark for v in VEHICLES for mark in v.day + v.night} == set(MARKS)


def meanings(query):
    return [code.meaning for table in look_up(query) for code in table.codes]


@pytest.mark.parametrize(
    "query",
    ["one long, three short", "-...", "— · · ·", "1 long and 3 short", "een lange, drie korte"],
)
def test_one_long_three_short(query):
    assert meanings(query) == ["About to pass a signal at danger, on an order"]


def test_a_code_lists_all_that_it_can_mean():
    assert {"Shunting: stop", "Alarm: stop at once"} <= set(meanings("three short"))
    assert {"Train approaching", "Shunting: forward, chimney first"} <= set(meanings("--"))
    assert "Shunting: stop" not in meanings("several short")
    assert meanings("-.-.-.") == []


def test_every_code_is_found_from_its_meaning_and_from_its_sound():
    for code in (code for table in TABLES for code in table.codes):
        assert code.meaning in meanings(code.meaning)
        assert code.meaning in meanings(str(sound_in_words(code)) or code.night)
