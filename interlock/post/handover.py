"""Lists what a person taking over a post must see and acknowledge (ours)."""

from collections.abc import Iterable
from datetime import datetime

from interlock.model.layout import Layout, Section
from interlock.model.rulebook import Grant
from interlock.model.state import LineState
from interlock.model.system import Reminder
from interlock.model.words import Phrase, joined, say
from interlock.model.words import gettext_noop as _
from interlock.post.authorities import authority_says, standing
from interlock.post.closures import guidance
from interlock.post.frame.kinds import KINDS
from interlock.post.frame.works import protection_says
from interlock.section import bad_track
from interlock.section.stops import REASON
from interlock.systems import SYSTEMS

_TRAINS = {
    "offered": _("Train {train} is offered from {start} to {end}."),
    "accepted": _("Train {train} is accepted from {start} to {end}."),
    "inside": _("Train {train} is under way from {start} to {end}."),
    "arrived": _("Train {train} has arrived at {end}, and is not yet finished with."),
}


def reminders(
    layout: Layout, line: LineState, section: Section, post: str, now: datetime
) -> Iterable[Reminder]:
    """Yield what a post must keep in mind about a section, apart from trains and authorities."""
    system, state = SYSTEMS[section.system], line.sections[section.id]
    yield from (guidance.reminder(layout, section, closure) for closure in state.closures)
    yield from system.reminders(layout, section, state, post, now)
    yield from bad_track.reminders(layout, section, state, now, belgian=not system.own_rule)


def _on_a_section(
    layout: Layout, line: LineState, section: Section, post: str, now: datetime
) -> Iterable[Phrase]:
    state = line.sections[section.id]
    described = SYSTEMS[section.system].describe(section, state)
    if state.stop:
        yield say(_("Traffic is stopped: {reason}."), reason=REASON.word(state.stop.reason))
    for track in described["tracks"].values():
        for place in track["places"]:
            start, end = layout.post_name(place["from"]), layout.post_name(place["to"])
            yield say(_TRAINS[place["standing"]], train=place["train"], start=start, end=end)
    held = (each for each in standing(layout, line, section.id) if each.kind is not Grant.ADMISSION)
    yield from (authority_says(layout, each) for each in held)
    if state.faults or described.get("seal_broken"):
        yield say(_("A fault or a broken seal waits for its repair."))
    yield from (each.says for each in reminders(layout, line, section, post, now))


def to_hand_over(layout: Layout, line: LineState, post: str, now: datetime) -> list[Phrase]:
    found = [
        say("{section}: {matter}", section=layout.section_name(section.id), matter=matter)
        for section in layout.sections_at(post)
        for matter in _on_a_section(layout, line, section, post, now)
    ]
    for works in line.posts[post].works:
        text, work = _("Works on {name}: {work}."), say(KINDS[works.kind].work)
        found.append(
            joined(say(text, name=works.name, work=work), *protection_says(works.protection))
        )
    for message in line.posts[post].waiting:
        found.append(
            say(_("E.S. 460 message {number} waits for its answer."), number=message.number)
        )
    return found
