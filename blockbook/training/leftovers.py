"""Lists what a fresh start would clear."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.text.wording import spoken
from blockbook.training import mishaps
from blockbook.training.report import MishapRow
from interlock import Layout, LineState, at_rest
from interlock.engine.catalogue import system_of
from interlock.model.words import gettext_noop, say
from interlock.post.handover import to_hand_over


def _waiting_offers(layout: Layout, state: LineState) -> Iterator[str]:
    """A handover leaves these out, because they are no authority."""
    for section in layout.sections.values():
        described = system_of(layout, section.id).describe(section, state.sections[section.id])
        for track in described["tracks"].values():
            for post, train in track.get("waiting", {}).items():
                text = gettext_noop("Train {train} waits at {post}.")
                waits = spoken(say(text, train=train, post=layout.post_name(post)))
                yield f"{layout.section_name(section.id)}: {waits}"


def _on_record(line: Line) -> Iterator[str]:
    layout, state, now = line.layout, snapshot_of(line).state, line_clock(line)
    matters = [spoken(m) for post in layout.posts for m in to_hand_over(layout, state, post, now)]
    matters += _waiting_offers(layout, state)
    yield from dict.fromkeys(matters)
    for section, rest in at_rest(layout).sections.items():
        name = layout.section_name(section)
        # A handover leaves out what needs no acknowledging, such as a post that is switched out.
        if state.sections[section] != rest and not any(name in each for each in matters):
            yield _("%(section)s is not at rest.") % {"section": name}
    for post, here in state.posts.items():
        if here.reversed:
            words = {"post": layout.post_name(post), "levers": ", ".join(here.reversed)}
            yield _("Levers reversed at %(post)s: %(levers)s.") % words


def leftovers(line: Line) -> list[str]:
    found = list(_on_record(line))
    for mishap in mishaps.current(line):
        row = MishapRow(mishap, line)
        found.append(f"{row.place}: {row.name}")
    if count := line.alerts.open().count():
        text = ngettext("%(count)d alert is open.", "%(count)d alerts are open.", count)
        found.append(text % {"count": count})
    return found
