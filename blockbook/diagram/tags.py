"""Short labels for unusual conditions at a post or in a section."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from blockbook.text.names import part_name
from blockbook.text.wording import spoken
from interlock import Layout, LineState, Section, describe_post
from interlock.engine.catalogue import system_of
from interlock.model.frame_state import COLLAR, PLATE
from interlock.model.rulebook import Grant
from interlock.model.views import SectionView, TrackView
from interlock.post import authorities
from interlock.post.closures.guidance import closure_says
from interlock.section.stops import REASON

AUTHORITIES = {
    Grant.SIGNAL: gettext_lazy("Signal clear at %(post)s"),
    Grant.LEVER: gettext_lazy("Block lever reversed at %(post)s"),
    Grant.ORDER: gettext_lazy("E.S. 422 for %(train)s at %(post)s"),
}


class Tag(NamedTuple):
    words: str
    tone: str = "warning"
    brief: str = ""
    """A large network shows this in place of words that run to several sentences."""


def of_section(
    layout: Layout, state: LineState, section: Section, described: SectionView
) -> Iterator[Tag]:
    if stop := described["stop"]:
        reason = _(REASON.choices[stop["reason"]])
        yield Tag(_("Stopped: %(reason)s") % {"reason": reason}, "danger")
    for part in state.sections[section.id].faults:
        yield Tag(_("Fault: %(part)s") % {"part": part_name(part)} if part else _("Fault"))
    if described.get("seal_broken"):
        yield Tag(_("Seal broken"))
    if described.get("remedy"):
        yield Tag(_("Remedy under way"))
    system = system_of(layout, section.id)
    if described["working"] != system.describe(section, system.at_rest(section))["working"]:
        yield Tag(_("Worked by telephone"))
    for each in authorities.standing(layout, state, section.id):
        # The diagram draws accepted and admitted trains already.
        if each.kind in AUTHORITIES:
            words = {"train": each.train, "post": layout.post_name(each.post)}
            yield Tag(
                str(AUTHORITIES[each.kind]) % words, "" if each.kind is Grant.SIGNAL else "warning"
            )
    for closure in state.sections[section.id].closures:
        yield Tag(spoken(closure_says(layout, closure)), "closed-track", _("closed track"))
    if described["bad_track"]:
        yield Tag(_("Bad track"))
    if described.get("fog"):
        yield Tag(_("Fog"), "")


def _tracks_at(
    layout: Layout, post: str, sections: Mapping[str, SectionView]
) -> dict[tuple[str, str], TrackView]:
    return {
        (section.id, name): track
        for section in layout.sections_at(post)
        for name, track in sections[section.id]["tracks"].items()
    }


def is_out(layout: Layout, post: str, sections: Mapping[str, SectionView]) -> bool:
    tracks = _tracks_at(layout, post, sections).values()
    return bool(tracks) and all(post in track.get("out", ()) for track in tracks)


def of_post(
    layout: Layout, state: LineState, post: str, sections: Mapping[str, SectionView]
) -> Iterator[Tag]:
    if out := is_out(layout, post, sections):
        yield Tag(_("Switched out"), "")
    for (_section, towards), track in _tracks_at(layout, post, sections).items():
        if post in track.get("out", ()) and not out:
            yield Tag(_("Out towards %(post)s") % {"post": layout.posts[towards].name}, "")
        signals = track.get("signals", {}).get(post)
        if isinstance(signals, dict) and signals.get("collar"):
            yield Tag(_("Collar on the block lever"))
    if any(post in sections[s.id].get("unlocked", ()) for s in layout.sections_at(post)):
        yield Tag(_("Unlocked"))
    described = describe_post(layout, state, post)
    for works in described["works"]:
        lever = works["name"] in described["levers"]
        yield Tag((_("Works on lever %(name)s") if lever else _("Works: %(name)s")) % works)
    for device, words in ((COLLAR, _("Collar on %(levers)s")), (PLATE, _("Plate on %(levers)s"))):
        levers = [
            name
            for name, lever in described["levers"].items()
            if any(each["device"] == device for each in lever["protection"])
        ]
        if levers:
            yield Tag(words % {"levers": ", ".join(levers)})
