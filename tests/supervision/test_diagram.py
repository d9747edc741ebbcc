from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import pytest

from blockbook.demo.morning import open_demo_line
from blockbook.diagram.line_diagram import draw
from blockbook.diagram.routes import routes
from blockbook.journal.state import snapshot_of
from tests.supervision.lines import do, line_of, send

pytestmark = pytest.mark.django_db


def drawn(line):
    line.refresh_from_db()
    return draw(line.layout, snapshot_of(line).state)


def words(tags):
    return [tag.words for tag in tags]


@pytest.mark.parametrize(
    ("sections", "expected"),
    [
        (["bc", "ab", "dc"], ["abcd"]),
        (["ab", "bc", "bx", "xy"], ["abc", "bxy"]),
        (["ab", "bc", "ca"], ["abca"]),
        (["ab", "xy"], ["ab", "xy"]),
    ],
)
def test_posts_are_put_in_running_order(sections, expected):
    assert ["".join(route.posts) for route in routes(line_of(*sections).layout)] == expected


def test_a_train_points_its_way_in_a_section_that_is_described_backwards():
    line = line_of("ab", "cb")
    send(line, "7", "b", "c")
    diagram = drawn(line)
    first, second, _last = diagram.routes[0]
    (rail,) = second.onward.rails
    assert (first.onward.rails[0].standing, rail.standing) == ("clear", "inside")
    assert [(train.number, train.way) for train in rail.trains] == [("7", "on")]
    assert diagram.trains == ["7"]


def test_a_train_in_a_series_takes_one_block_of_one_track():
    line = line_of("abc", system="ns-1")
    do(line, "c", "clear_signal", towards="a")
    do(line, "c", "train_passes", towards="a", train="7")
    stretches = [stage.onward for stage in drawn(line).routes[0][:2]]
    assert [[(rail.way, rail.standing) for rail in each.rails] for each in stretches] == [
        [("on", "clear"), ("back", "clear")],
        [("on", "clear"), ("back", "inside")],
    ]


def test_duty_stops_and_faults_are_shown():
    line = line_of("ab")
    do(line, "a", "sign_on")
    do(line, "a", "stop_traffic", reason="runaway")
    do(line, "b", "report_fault", part="bell")
    here, there = drawn(line).routes[0]
    assert (here.on_duty, there.on_duty, here.onward.stopped) == ("Instructor", "", True)
    assert words(here.onward.tags) == ["Stopped: runaway vehicles", "Fault: bell"]


def test_works_and_their_collars_stand_at_their_post():
    stages = drawn(open_demo_line(timedelta())).routes[0]
    (tags,) = [words(stage.tags) for stage in stages if stage.tags]
    assert tags[0] == "Works on lever 5"
    assert tags[1].startswith("Collar on ")


def test_a_line_of_a_hundred_posts():
    posts = [f"p{n}" for n in range(100)]
    line = line_of(*pairwise(posts))
    send(line, "7", "p99", "p98")
    (stages,) = drawn(line).routes
    assert [stage.post.id for stage in stages] == posts
    assert stages[98].onward.rails[0].trains[0].way == "back"


def test_a_block_reaches_past_a_post_that_is_switched_out():
    line = line_of("abc", system="ns-1")
    state = snapshot_of(line).state
    series = state.sections["abc"]
    (a, b, c), back = series.chains
    chain = (replace(a, ahead=("7",)), replace(b, out=True), c)
    half = draw(line.layout, state.with_section("abc", replace(series, chains=(chain, back))))
    first, middle, _last = half.routes[0]
    assert [stage.onward.rails[0].standing for stage in (first, middle)] == ["inside", "inside"]
    assert (middle.out, words(middle.tags)) == (False, ["Out towards C"])

    back = (back[0], replace(back[1], out=True), back[2])
    whole = draw(line.layout, state.with_section("abc", replace(series, chains=(chain, back))))
    assert (whole.routes[0][1].out, words(whole.routes[0][1].tags)) == (True, ["Switched out"])


def test_instruments_that_are_out_of_use_say_so():
    line = line_of("ab", system="coupled")
    state = snapshot_of(line).state
    failed = state.with_section("ab", replace(state.sections["ab"], by_telephone=True))
    assert words(draw(line.layout, state).routes[0][0].onward.tags) == []
    assert words(draw(line.layout, failed).routes[0][0].onward.tags) == ["Worked by telephone"]
