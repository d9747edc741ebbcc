from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from interlock import Actor, at_rest, evolve, read_layout
from interlock.engine.fresh_start import fresh_start_event
from interlock.model.detonator_stock import Batch
from interlock.model.frame_state import Message, Works
from interlock.model.state import PostState, Stop
from tests.railway import description

SIX, ANN = datetime(2026, 6, 1, 4, tzinfo=UTC), Actor("1", "Ann")


def test_a_post_keeps_only_its_person_and_its_detonators():
    layout = read_layout(description("coupled", kind="meeting"))
    rest = at_rest(layout)
    stock = (Batch("a", "m", 9, date(2026, 1, 1), date(2026, 1, 1)),)
    kept = PostState(on_duty=ANN, detonators=stock)
    works, message = Works("25", "103", "points", ()), Message(5, "free", "p2", "a", "b")
    busy = rest.with_post("p1", replace(kept, reversed=("25",), works=(works,), waiting=(message,)))
    busy = busy.with_section("s", replace(rest.sections["s"], stop=Stop("other")))
    event = fresh_start_event(layout, ANN, SIX, [("fault", "s"), ("fault", "s")])
    assert evolve(layout, busy, event) == rest.with_post("p1", kept)
    assert (event.books, len(event.settles), event.flags) == (("p1", "p2"), 1, ())


def test_a_live_line_has_none():
    with pytest.raises(ValueError, match="live line"):
        fresh_start_event(read_layout(description("coupled", kind="live")), ANN, SIX)
