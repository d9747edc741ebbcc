"""A draft holds what was typed in the editor, valid or not.

Its parts refer to each other by `key`, since a new part has no id until it has its final name.
"""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import pairwise
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from interlock import Layout, Malformed, Post
from interlock.engine.description import DEFAULT_ZONE, MOST_HALTS, MOST_POSTS, MOST_SECTIONS
from interlock.model.fields import quoted
from interlock.model.layout import SINGLE, Halt, Lever, Limits
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.post.frame.route_table import POSITION
from interlock.systems.telephone import TELEPHONE

LINE = "line"
"""This key identifies the draft's top-level fields."""

Typed = dict[str, str | bool]


class LeverDraft(Struct):
    key: str
    values: Typed


class PostDraft(Struct):
    key: str
    values: Typed
    id: str = ""
    levers: list[LeverDraft] = []


class HaltDraft(Struct):
    key: str
    values: Typed
    """`after` holds the key of a post."""
    id: str = ""


class SectionDraft(Struct):
    key: str
    values: Typed
    posts: list[str]
    id: str = ""
    halts: Annotated[list[HaltDraft], Meta(max_length=2 * MOST_HALTS)] = []


class Draft(Struct):
    values: Typed
    # These limits are generous, so that the rules get to report that a line is too long.
    posts: Annotated[list[PostDraft], Meta(max_length=2 * MOST_POSTS)]
    sections: Annotated[list[SectionDraft], Meta(max_length=2 * MOST_SECTIONS)]


def read_draft(text: str) -> Draft:
    try:
        return msgspec.json.decode(text, type=Draft)
    except (msgspec.DecodeError, RecursionError) as error:
        cause = _("This is not valid {format}: {cause}")
        raise Malformed("", say(cause, format="JSON", cause=quoted(str(error)))) from None


def _km(km: float | None) -> str:
    return "" if km is None else str(km).removesuffix(".0")


def _lever(post: Post, lever: Lever) -> LeverDraft:
    values: Typed = {"id": lever.id, "kind": lever.kind}
    for position in POSITION.choices:
        values[position] = ", ".join(other for other, to in lever.needs.items() if to == position)
    if lever.section:
        values["works"] = f"section/{lever.section}:{lever.signal}"
    return LeverDraft(f"lever/{post.id}/{lever.id}", values)


def _halt(halt: Halt) -> HaltDraft:
    values: Typed = {"name": halt.name, "km": _km(halt.km), "after": f"post/{halt.after}"}
    return HaltDraft(f"halt/{halt.id}", values, halt.id)


def draft_of(layout: Layout, line_id: str = "") -> Draft:
    usual = asdict(Limits())
    values: Typed = {
        "id": line_id,
        "name": layout.name,
        "kind": layout.kind,
        "timezone": str(layout.zone),
        "shared_desk": layout.shared_desk,
        **{name: str(n) for name, n in asdict(layout.limits).items() if n != usual[name]},
    }
    posts = [
        PostDraft(
            f"post/{post.id}",
            {"name": post.name, "km": _km(post.km), "station": post.station, **post.marks},
            post.id,
            [_lever(post, lever) for lever in post.levers.values()],
        )
        for post in layout.posts.values()
    ]
    sections = [
        SectionDraft(
            f"section/{section.id}",
            {"system": section.system, "track": section.track, "length": _km(section.length)}
            | dict(section.options),
            [f"post/{post}" for post in section.posts],
            section.id,
            [_halt(halt) for halt in section.halts],
        )
        for section in layout.sections.values()
    ]
    return Draft(values, posts, sections)


def joined_by_telephone(name: str, posts: Iterable[Mapping[str, Any]]) -> Draft:
    """Drafts the simplest line through these posts: telephone block needs no instruments."""
    drafted = [
        PostDraft(
            f"post/{number}",
            {"name": post.get("name", ""), "km": _km(post.get("km"))},
            post.get("id", ""),
        )
        for number, post in enumerate(posts)
    ]
    sections = [
        SectionDraft(f"section/{n}", {"system": TELEPHONE.name, "track": SINGLE}, [a.key, b.key])
        for n, (a, b) in enumerate(pairwise(drafted))
    ]
    return Draft({"name": name, "timezone": DEFAULT_ZONE}, drafted, sections)
