"""Template tags for the block systems' drawings."""

from collections.abc import Mapping
from typing import Any

from django import template

from blockbook.desk.panels import Panel
from blockbook.desk.series import Direction
from interlock.model.views import TrackView

register = template.Library()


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
def announcements(panel: Panel, track: TrackView) -> dict[str, Any]:
    return {"train": track["train"], "letters": panel.system.letters(track)}
