"""Raises an alert, but refuses nothing, if a train number is in two places at once (ours)."""

from collections.abc import Iterable
from itertools import combinations

from interlock.engine.catalogue import system_of
from interlock.model.layout import Layout
from interlock.model.operation import Alert, Settled
from interlock.model.rulebook import Move, Note
from interlock.model.state import LineState, SectionState
from interlock.model.system import Inside
from interlock.model.words import gettext_noop as _

KIND = "train_in_two_places"


def _inside(layout: Layout, section: str, state: SectionState) -> list[Inside]:
    return system_of(layout, section).on_record(layout.sections[section], state)


def trains_inside(layout: Layout, line: LineState) -> list[Inside]:
    return [t for section, state in line.sections.items() for t in _inside(layout, section, state)]


def _passing_a_post(one: Inside, two: Inside) -> bool:
    """A train that has entered the next section may not yet be reported out of the last."""
    onward = one.towards == two.came_from, two.towards == one.came_from
    return one.section != two.section and any(onward) and not all(onward)


def _impossible(places: list[Inside]) -> bool:
    return not all(_passing_a_post(one, two) for one, two in combinations(places, 2))


def check_whereabouts(move: Move[SectionState], after: SectionState) -> Iterable[Note]:
    layout, section = move.layout, move.section.id
    was, now = _inside(layout, section, move.state), _inside(layout, section, after)
    moved = {place.train for place in (*was, *now) if was.count(place) != now.count(place)}
    if not moved:
        return
    elsewhere = [place for place in trains_inside(layout, move.line) if place.section != section]
    for train in sorted(moved):
        places = [place for place in (*elsewhere, *now) if place.train == train]
        if _impossible(places):
            names = "; ".join(layout.section_name(place.section) for place in places)
            says = _("Train {train} is on record in places that it cannot be in at once: {places}.")
            yield Alert(KIND, "", train, move.say(says, train=train, places=names))
        elif _impossible([place for place in (*elsewhere, *was) if place.train == train]):
            yield Settled(KIND, "", train)
