"""Positions the posts and trains in a section's drawing, for any block system."""

from dataclasses import dataclass
from typing import Any

from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from interlock import Layout, Section
from interlock.model.views import SectionView, TrainPlace

WIDTH, MARGIN, TOP, GAP = 420, 84, 42, 46
# More posts than this could not be read on a phone, so a longer section is drawn in part.
MOST_POSTS, NARROW_MARGIN = 4, 52

TRAIN_LENGTH = 74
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
    barriers: tuple[int, int]
    """A closed track has a stop board at each of these."""


def _train(place: TrainPlace, x_of: dict[str, int], y: int) -> dict[str, Any]:
    start, end = x_of[place["from"]], x_of[place["to"]]
    way = 1 if end > start else -1
    x = {"inside": (start + end) // 2, "arrived": end + way * 42}.get(
        place["standing"], start - way * 42
    )
    return {**place, "x": x, "y": y, "way": way, "words": STANDING[place["standing"]]}


def _side_by_side(trains: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The movements of a closed track have one place, so spread them out from it."""
    for x in {train["x"] for train in trains}:
        here = sorted((t for t in trains if t["x"] == x), key=lambda train: -train["way"])
        pitch = min(TRAIN_LENGTH, (WIDTH - TRAIN_LENGTH) // len(here))
        for index, train in enumerate(here):
            train["x"] = x + pitch * (2 * index + 1 - len(here)) // 2
    return trains


def _in_view(posts: tuple[str, ...], here: str) -> tuple[str, ...]:
    if len(posts) <= MOST_POSTS:
        return posts
    first = max(0, min(posts.index(here) - 1, len(posts) - 3))
    return posts[first : first + 3]


def draw(layout: Layout, section: Section, described: SectionView, here: str) -> Drawing:
    """Draw the section with the same orientation at both ends, as on a map."""
    shown = _in_view(section.posts, here)
    margin, letters = (MARGIN, 22) if len(section.posts) == 2 else (NARROW_MARGIN, 15)
    pitch = (WIDTH - 2 * margin) // (len(shown) - 1)
    first = section.posts.index(shown[0])
    # A post that is out of view counts as standing at the nearest one in view.
    x_of = {
        post: margin + pitch * max(0, min(index - first, len(shown) - 1))
        for index, post in enumerate(section.posts)
    }
    rails: list[dict[str, Any]] = []
    trains = []
    for row, (name, track) in enumerate(described["tracks"].items()):
        y = TOP + row * GAP
        way = 0 if name not in x_of else 1 if name == section.posts[-1] else -1
        middle = margin + pitch * (len(shown) // 2) - pitch // 2
        closure = track["closure"]
        rails.append({"y": y, "way": way, "x": middle, "closure": closure and closure["stage"]})
        in_view = (p for p in track["places"] if x_of[p["from"]] != x_of[p["to"]])
        trains += _side_by_side([_train(place, x_of, y) for place in in_view])
    foot = rails[-1]["y"] + 14
    posts = [
        {
            "name": Truncator(layout.posts[post].name).chars(letters),
            "x": x_of[post],
            "here": post == here,
            "foot": foot,
        }
        for post in shown
    ]
    return Drawing(WIDTH, foot + 26, rails, posts, trains, (margin + 6, WIDTH - margin - 6))
