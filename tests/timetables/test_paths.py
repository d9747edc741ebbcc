import pytest

from blockbook.timetables.paths import hops, legs, way
from tests.supervision.lines import line_of
from tests.timetables.planning import at, train

pytestmark = pytest.mark.django_db


def test_the_way_takes_a_branch_and_is_empty_for_an_unknown_post():
    layout = line_of("ab", "bc", "bd").layout
    assert way(layout, "a", "d") == [("ab", "a", "b"), ("bd", "b", "d")]
    assert way(layout, "a", "z") == way(layout, "z", "a") == []


@pytest.mark.parametrize(("kms", "passes"), [({"a": 0, "b": 1, "c": 4}, "10:05"), (None, "10:10")])
def test_passing_times_go_by_distance(kms, passes):
    layout = line_of("ab", "bc", kms=kms).layout
    first, second = hops(layout, train("1", "a 10:00", "c 10:20"))
    assert first.arrival == second.departure == at(passes)


def test_a_series_is_one_leg_each_way():
    layout = line_of("abc", system="ns-3").layout
    found = legs(layout, train("1", "a 10:00", "c 10:20 10:30", "a 10:50"))
    assert [(leg.start, leg.end, leg.departure) for leg in found] == [
        ("a", "c", at("10:00")),
        ("c", "a", at("10:30")),
    ]
