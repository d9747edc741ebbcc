"""Converts a draft to a description, and maps errors in that back to the draft's fields."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.text import slugify

from blockbook.editor.draft import LINE, Draft, LeverDraft, PostDraft, SectionDraft, Typed
from interlock import Layout, Malformed
from interlock.engine.description import (
    HALT_FIELDS,
    ID,
    LIMITS,
    LINE_FIELDS,
    POST_FIELDS,
    SECTION_FIELDS,
)
from interlock.model.fields import Field, Number, blank
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.post.frame.route_table import NORMAL, POSITION, REVERSE
from interlock.systems import SYSTEMS

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?")
_SUFFIX_ROOM = 6


def id_from(name: str, otherwise: str) -> str:
    slug = slugify(re.sub("[–—/]", "-", name))
    return slug[: ID.longest - _SUFFIX_ROOM].strip("-_") or otherwise


def _unique_id(wanted: str, taken: set[str]) -> str:
    found, number = wanted, 1
    while found in taken:
        number += 1
        found = f"{wanted}-{number}"
    taken.add(found)
    return found


def _filled_in(fields: Iterable[Field], typed: Typed) -> dict[str, Any]:
    """Returns the filled-in fields. An invalid number stays text, so that the rules refuse it."""
    found: dict[str, Any] = {}
    for field in fields:
        value = typed.get(field.name)
        if blank(value) or value is False:
            continue
        found[field.name] = value = value.strip() if isinstance(value, str) else value
        if isinstance(field, Number) and isinstance(value, str) and _NUMBER.fullmatch(value):
            number = float(value.replace(",", "."))
            found[field.name] = int(number) if number.is_integer() else number
    return found


def _settings(typed: Typed) -> dict[str, bool]:
    """The page hides a setting that the system or the track does not take, so it is left out."""
    system = SYSTEMS.get(str(typed.get("system")))
    return system.settings(str(typed.get("track") or system.tracks[0]), typed) if system else {}


def _name(typed: Typed, place: str, unnamed: str) -> str:
    if name := str(typed.get("name", "")).strip() or unnamed:
        return name
    raise Malformed(place, say(_("This is required.")))


def _lever(lever: LeverDraft, place: str, sections: Mapping[str, str]) -> dict[str, Any]:
    found: dict[str, Any] = {name: lever.values.get(name, "") for name in ("id", "kind")}
    needs: dict[str, str] = {}
    for position in POSITION.choices:
        for other in re.findall(r"[^\s,;]+", str(lever.values.get(position, ""))):
            if needs.setdefault(other, position) != position:
                cause = _("Lever {lever} could never be pulled: what it needs contradicts itself.")
                raise Malformed(f"{place}.needs", say(cause, lever=found["id"]))
    if needs:
        found["needs"] = needs
    if tie := str(lever.values.get("works", "")):
        section, _colon, signal = tie.rpartition(":")
        found["works"] = f"{sections.get(section, section)}:{signal}"
    return found


def describe(draft: Draft, before: Layout | None = None, unnamed: str = "") -> dict[str, Any]:
    """Returns a description for `read_layout` to validate. `unnamed` replaces missing names.

    A new post or section never reuses an id from `before`, or it would continue the old books.
    """
    line = _filled_in(LINE_FIELDS, draft.values) | {"name": _name(draft.values, "name", unnamed)}
    if limits := _filled_in(LIMITS.fields, draft.values):
        line["limits"] = limits

    names = [_name(p.values, f"posts[{n}].name", unnamed) for n, p in enumerate(draft.posts)]
    halts = [halt for section in draft.sections for halt in section.halts]
    places = {post.id for post in draft.posts} | {halt.id for halt in halts}
    places |= set(before.places if before else ())
    posts = {
        post.key: post.id or _unique_id(id_from(name, "post"), places)
        for post, name in zip(draft.posts, names, strict=True)
    }
    taken = {section.id for section in draft.sections} | set(before.sections if before else ())
    sections = {}
    for section in draft.sections:
        ends = "-".join(posts.get(key, "") for key in section.posts[:1] + section.posts[-1:])
        sections[section.key] = section.id or _unique_id(id_from(ends, "section"), taken)

    def described(number: int, post: PostDraft) -> dict[str, Any]:
        found = {
            "id": posts[post.key],
            "name": names[number],
            **_filled_in(POST_FIELDS, post.values),
        }
        levers = [
            _lever(lever, f"posts[{number}].levers[{index}]", sections)
            for index, lever in enumerate(post.levers)
        ]
        return found | ({"levers": levers} if levers else {})

    def halts_of(number: int, section: SectionDraft) -> dict[str, Any]:
        found = []
        for index, halt in enumerate(section.halts):
            name = _name(halt.values, f"sections[{number}].halts[{index}].name", unnamed)
            typed = _filled_in(HALT_FIELDS, halt.values) | {"name": name}
            # A halt follows the section's first post, unless it names one of the block posts.
            if (after := typed.pop("after", "")) in section.posts[1:-1]:
                typed["after"] = posts.get(after, after)
            found.append({"id": halt.id or _unique_id(id_from(name, "halt"), places), **typed})
        return {"halts": found} if found else {}

    line["posts"] = [described(number, post) for number, post in enumerate(draft.posts)]
    line["sections"] = [
        {
            "id": sections[section.key],
            **_filled_in(SECTION_FIELDS, section.values),
            **_settings(section.values),
            "posts": [posts.get(key, key) for key in section.posts],
            **halts_of(number, section),
        }
        for number, section in enumerate(draft.sections)
    ]
    return line


def field_at(draft: Draft, place: str) -> tuple[str, str]:
    """Returns the part's key and the field's name for an error path such as `posts[1].km`."""
    if found := re.fullmatch(r"posts\[(\d+)]\.levers\[(\d+)]\.(.+)", place):
        lever = draft.posts[int(found[1])].levers[int(found[2])]
        if found[3] == "needs":
            return lever.key, REVERSE if blank(lever.values.get(NORMAL)) else NORMAL
        return lever.key, found[3]
    if found := re.fullmatch(r"sections\[(\d+)]\.halts\[(\d+)]\.?(.*)", place):
        return draft.sections[int(found[1])].halts[int(found[2])].key, found[3]
    if found := re.fullmatch(r"(posts|sections)\[(\d+)]\.?(.*)", place):
        parts = draft.posts if found[1] == "posts" else draft.sections
        return parts[int(found[2])].key, found[3]
    return LINE, place.removeprefix("limits.")
