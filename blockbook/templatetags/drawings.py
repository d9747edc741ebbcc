"""What the block systems' drawings need beyond Django's own tags."""

from collections.abc import Mapping
from typing import Any

from django import template

from blockbook.desk.panels import Panel
from blockbook.desk.series import Direction
from interlock.systems.telephone import TABLE

register = template.Library()

_IN_ORDER = ("A", "B", "C", "Cz", "D", "Dz")


@register.filter
def at(by_post: Mapping[str, Any], post: str) -> Any:
    return by_post.get(post)


@register.simple_tag
def directions(panel: Panel) -> list[Direction]:
    return [
        Direction(panel.layout, track, panel.post.id, row, end == panel.section.posts[-1])
        for row, (end, track) in enumerate(panel.described["tracks"].items())
    ]


@register.inclusion_tag("desk/systems/announcements.html")
def announcements(track: Mapping[str, Any]) -> dict[str, Any]:
    """The letters of one train's passage, ticked off as far as they have been given."""
    leads_to = [TABLE[letter][2] for letter in _IN_ORDER[:-1]]
    given = leads_to.index(track["phase"]) + 1 if track["phase"] in leads_to else 0
    letters = [(letter, index < given) for index, letter in enumerate(_IN_ORDER)]
    return {"train": track["train"], "letters": letters}
