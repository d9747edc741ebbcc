"""Telephone block under other names must work everywhere, since nothing may go by the names."""

from dataclasses import replace
from datetime import timedelta
from unittest.mock import patch

import pytest

from blockbook.inquiry.figures import figures
from blockbook.inquiry.period import Period
from blockbook.supervision.graph_points import points_of
from blockbook.timetables.progress import progress
from interlock.engine.catalogue import declarations
from interlock.systems import SYSTEMS
from interlock.systems.telephone import TABLE, TELEPHONE
from tests.railway import new_person
from tests.training.test_robots import EIGHT, by_hand, minute, run, staffed, train

pytestmark = pytest.mark.django_db
NAMES = {op: f"word_{number}" for number, op in enumerate(TABLE)}


def renamed(op):
    return NAMES.get(op, op)


@pytest.fixture(autouse=True)
def _renamed_system():
    steps = tuple(
        step.but(op=renamed(step.op), answer_to=tuple(map(renamed, step.answer_to)))
        for step in TELEPHONE.steps
    )

    def due(*place):
        return (replace(each, op=renamed(each.op)) for each in TELEPHONE.due(*place))

    # A system that borrows an announcement would keep its old name alive.
    others = {name: each for name, each in SYSTEMS.items() if not NAMES.keys() & each.by_op.keys()}
    system = replace(TELEPHONE, steps=steps, due=due)
    with patch.dict(SYSTEMS, others | {"telephone": system}, clear=True):
        declarations.cache_clear()
        assert not set(NAMES) & set(declarations())
        yield
    declarations.cache_clear()


def test_robots_timetable_graph_and_figures_follow_its_trains():
    staffed("telephone", train("1", p1=0, p2=3), train("2", p2=5, p1=8))
    line = run(*range(-1, 10))
    assert {entry.op for entry in line.entries.filter(seq__gt=0)} <= set(NAMES.values())
    followed = progress(line, minute(40))
    assert [(each.arrived, each.delay(minute(40))) for each in followed] == [(1, timedelta())] * 2
    day = EIGHT.date()
    assert [len(each.points) for each in points_of(line, day).runs] == [2, 2]
    (section,) = figures(line, Period(day, day)).sections
    assert (section.trains, section.running.median.seconds, section.answering.count) == (2, 180, 6)


def test_the_desk_offers_the_planned_train_and_shows_the_letters(client):
    line = staffed("telephone", train("1", p1=0, p2=3), posts=["p2"])
    line.clock_showed, line.clock_set_at, line.clock_paused = minute(0), minute(0), True
    line.save()
    client.force_login(new_person("instructor", is_admin=True))
    page = client.get("/lines/line/posts/p1/").content.decode()
    assert 'data-planned="1"' in page
    assert '<span class="letter">A</span>' in page
    by_hand(0, "p1", NAMES["A"], train="1")
    by_hand(0, "p2", NAMES["X"], train="1")
    page = client.get("/lines/line/posts/p1/").content.decode()
    assert '<b class="letter">X</b>' in page
    assert '<span class="tag">refused</span>' in page
