"""A fresh start puts a whole training line back to rest, so that its day can be run again (ours).

It is no `Step`: it is made at no post, and the clock is set with it, which only the caller can do.
"""

from collections.abc import Iterable
from datetime import UTC, datetime

from interlock.engine.catalogue import system_of
from interlock.model.clock import time_of_day
from interlock.model.layout import Layout
from interlock.model.operation import Event, Operation, Settled
from interlock.model.state import Actor, LineState, PostState
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

FRESH_START = "fresh_start"


def fresh_start_event(
    layout: Layout, actor: Actor, time: datetime, alerts: Iterable[tuple[str, str]] = ()
) -> Event:
    """`alerts` has the kind and the section of each alert that is open."""
    if not layout.training:
        raise ValueError("A live line has no fresh start.")
    time = time.astimezone(UTC)
    text = _("Fresh start at {time}, by {person}. Every section is at rest.")
    return Event(
        Operation(FRESH_START, "", "", time, time, actor=actor),
        say(text, time=time_of_day(time, layout.zone), person=actor.name),
        facts={"sections": list(layout.sections)},
        books=tuple(layout.posts),
        settles=tuple(Settled(*cause) for cause in sorted(set(alerts))),
    )


def started_afresh(layout: Layout, line: LineState) -> LineState:
    """A post keeps its person, its detonators, and the numbers that its E.S. 460 has used."""
    return LineState(
        {s.id: system_of(layout, s.id).at_rest(s) for s in layout.sections.values()},
        {
            name: PostState(
                on_duty=post.on_duty, used_numbers=post.used_numbers, detonators=post.detonators
            )
            for name, post in line.posts.items()
        },
    )
