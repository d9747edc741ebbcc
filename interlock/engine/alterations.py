"""Checks that a change of layout affects only parts at rest, and carries the state over."""

from collections.abc import Iterator
from dataclasses import dataclass

from interlock.engine.catalogue import system_of
from interlock.engine.decisions import at_rest
from interlock.model.layout import Layout, Post
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.closures.guidance import closure_says


@dataclass(frozen=True)
class Touched:
    sections: tuple[str, ...]
    """These were added or removed, or are worked differently."""
    posts: tuple[str, ...]
    """These were added or removed, or their levers changed."""


def _working(layout: Layout, section: str) -> object:
    """Return what a section's state depends on, which excludes names, km and limits."""
    if (ground := layout.sections.get(section)) is None:
        return None
    ties = {(post, lever.id, lever.signal) for post, lever in layout.ties[section]}
    return ground, [layout.posts[post].marks for post in ground.posts], ties


def _frame(post: Post | None) -> object:
    return post and post.levers


def touched(old: Layout, new: Layout) -> Touched:
    sections, posts = {**old.sections, **new.sections}, {**old.posts, **new.posts}
    return Touched(
        tuple(s for s in sections if _working(old, s) != _working(new, s)),
        tuple(p for p in posts if _frame(old.posts.get(p)) != _frame(new.posts.get(p))),
    )


def traffic_on(layout: Layout, line: LineState, section: str) -> Iterator[Phrase]:
    """Yield the stop and the trains on a section."""
    ground, state = layout.sections[section], line.sections[section]
    system, name = system_of(layout, section), layout.section_name(section)
    if state.stop:
        yield say(_("Traffic is stopped on {section}."), section=name)
    for inside in system.on_record(ground, state):
        yield say(_("Train {train} is in {section}."), train=inside.train, section=name)


def unrest_on(layout: Layout, line: LineState, section: str) -> Iterator[Phrase]:
    """Yield all that is not at rest on a section, beginning with its traffic."""
    ground, state = layout.sections[section], line.sections[section]
    system, name = system_of(layout, section), layout.section_name(section)
    yield from traffic_on(layout, line, section)
    if state.faults:
        yield fault_open(layout, section)
    if system.describe(ground, state).get("seal_broken"):
        yield say(_("A seal is broken on {section}."), section=name)
    yield from (closure_says(layout, closure) for closure in state.closures)
    if state.restriction:
        yield say(_("Bad track is on record on {section}."), section=name)
    if state != system.at_rest(ground):
        text = _("{section} is not at rest. Finish what is under way there, or put it back.")
        yield say(text, section=name)
    for post, lever in layout.ties[section]:
        if lever.id in line.posts[post].reversed:
            yield _reversed(layout, post, lever.id)
    for post, here in line.posts.items():
        yield from (_works(layout, post, w.name) for w in here.works if w.section == section)


def fault_open(layout: Layout, section: str) -> Phrase:
    text = _("A fault on {section} has not been repaired.")
    return say(text, section=layout.section_name(section))


def _reversed(layout: Layout, post: str, lever: str) -> Phrase:
    return say(_("Lever {lever} is reversed at {post}."), lever=lever, post=layout.posts[post].name)


def _works(layout: Layout, post: str, name: str) -> Phrase:
    return say(_("Works on {name} are open at {post}."), name=name, post=layout.posts[post].name)


def _at_post(layout: Layout, line: LineState, post: str, goes: bool) -> Iterator[Phrase]:
    state, name = line.posts[post], layout.posts[post].name
    yield from (_works(layout, post, works.name) for works in state.works)
    yield from (_reversed(layout, post, lever) for lever in state.reversed)
    for where, there in line.posts.items():
        for message in there.waiting:
            if post in (where, message.post):
                text = _("Message {number} waits for its answer at {post}.")
                yield say(text, number=message.number, post=layout.posts[where].name)
    if goes and state.on_duty:
        yield say(_("{person} is on duty at {post}."), person=state.on_duty.name, post=name)


def obstacles(old: Layout, new: Layout, line: LineState) -> Iterator[Phrase]:
    """Yield whatever prevents the change, most important first."""
    changes = touched(old, new)
    for section in changes.sections:
        if section in old.sections:
            yield from unrest_on(old, line, section)
    for post in changes.posts:
        if post in old.posts:
            yield from _at_post(old, line, post, goes=post not in new.posts)


def carried_over(old: Layout, new: Layout, line: LineState) -> LineState:
    """Return the state after the change. Like `evolve`, this never refuses."""
    rest, afresh = at_rest(new), set(touched(old, new).sections)
    return LineState(
        {s: part if s in afresh else line.sections[s] for s, part in rest.sections.items()},
        {post: line.posts.get(post, part) for post, part in rest.posts.items()},
    )
