"""Where posts and trains go in the drawing of a section, whatever its block system."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from interlock import Layout, Section

WIDTH, MARGIN, TOP, GAP = 420, 84, 42, 46

STANDING = {
    "offered": _("offered"),
    "accepted": _("accepted"),
    "inside": _("in the section"),
    "arrived": _("arrived"),
}


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    rails: list[dict[str, Any]]
    posts: list[dict[str, Any]]
    trains: list[dict[str, Any]]


def _train(place: dict[str, str], x_of: dict[str, int], y: int) -> dict[str, Any]:
    start, end = x_of[place["from"]], x_of[place["to"]]
    way = 1 if end > start else -1
    x = {"inside": (start + end) // 2, "arrived": end + way * 42}.get(
        place["standing"], start - way * 42
    )
    return place | {"x": x, "y": y, "way": way, "words": STANDING[place["standing"]]}


def draw(layout: Layout, section: Section, described: dict[str, Any], here: str) -> Drawing:
    """Both ends see the section the same way round, as they would on a map."""
    last = len(section.posts) - 1
    width = max(WIDTH, 2 * MARGIN + 84 * last)
    x_of = {p: MARGIN + i * (width - 2 * MARGIN) // last for i, p in enumerate(section.posts)}
    rails, trains = [], []
    for row, (name, track) in enumerate(described["tracks"].items()):
        y = TOP + row * GAP
        way = 0 if name not in x_of else 1 if name == section.posts[-1] else -1
        rails.append({"y": y, "way": way, "x": width // 2})
        trains += [_train(place, x_of, y) for place in track["places"]]
    foot = rails[-1]["y"] + 14
    posts = [
        {"name": layout.posts[post].name, "x": x, "here": post == here, "foot": foot}
        for post, x in x_of.items()
    ]
    return Drawing(width, foot + 26, rails, posts, trains)
