"""Lists all that waits at a desk, for the bar that stays on screen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from blockbook.desk.buttons import Lane
from blockbook.desk.panels import Desk, Panel
from interlock.model.rulebook import Kind

NEWS = "news"
"""An item of this look has no step for this person."""


@dataclass(frozen=True)
class Item:
    target: str
    """This is the id of the element that the item leads to."""
    place: str
    label: str
    look: str
    train: str = ""
    calls: bool = False
    """The tab's title shows it."""


def _of_a_lane(lane: Lane, target: str, place: str) -> Iterator[Item]:
    if lane.refused:
        yield Item(target, place, _("Refused"), NEWS, lane.refused, calls=True)
    if lane.choices:
        yield Item(target, place, _("Choose one"), Kind.ANSWER, lane.choices[0].train, calls=True)
    elif (main := lane.main) and lane.due:
        yield Item(target, place, main.label, main.kind, main.train, main.answers_a_call)
    elif lane.awaited:
        yield Item(target, place, lane.awaited[0], NEWS)
    for each in lane.put_off:
        yield Item(target, place, each.label, each.kind, "" if each.names_train else each.train)


def _inside_a_closed_track(panel: Panel, lane: Lane, target: str, place: str) -> Iterator[Item]:
    closure = panel.state.sections[panel.section.id].closure(lane.track)
    for each in closure.movements if closure else ():
        if not (lane.due and lane.main and lane.main.train == each.train):
            yield Item(target, place, _("In the closed track"), NEWS, each.train)


def _of_a_desk(desk: Desk, side_by_side: bool) -> Iterator[Item]:
    post = desk.post
    if desk.must_sign_on and not (desk.sign_on_obstacle or post.id in desk.robots):
        yield Item(f"{post.id}--sign-on", post.name, _("Sign on"), Kind.ANSWER)
    for panel in desk.panels:
        place = post.name if side_by_side else panel.neighbour
        yield from _of_a_lane(panel.stop_lane, f"{panel.id}--stopped", place)
        for lane in panel.lanes:
            target = f"{panel.id}--{lane.track}--lane"
            yield from _of_a_lane(lane, target, place or lane.title)
            yield from _inside_a_closed_track(panel, lane, target, place or lane.title)
    for message in desk.frame.messages:
        target = f"{post.id}--message-{message['number']}"
        label = _("Answer message %(number)s") % {"number": message["number"]}
        if message["may_answer"]:
            yield Item(target, message["from"], label, Kind.ANSWER, calls=True)
    if post.levers or not side_by_side:
        for number, each in enumerate(desk.frame.works, 1):
            yield from _of_a_lane(each["lane"], f"{post.id}--works-{number}", _("Works"))


@dataclass(frozen=True)
class Bar:
    desks: Sequence[Desk]
    id = "bar"

    @property
    def items(self) -> list[Item]:
        return [item for desk in self.desks for item in _of_a_desk(desk, len(self.desks) > 1)]

    @property
    def stops(self) -> list[tuple[str, str]]:
        """List each section that this person may stop, once, with a post to do it from."""
        panels = (panel for desk in reversed(self.desks) for panel in desk.panels)
        return list({p.section.id: p.post.id for p in panels if p.may_stop}.items())
