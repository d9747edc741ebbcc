"""From a line's description, as TOML or JSON gives it, to a `Layout`."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from interlock.fields import (
    KM,
    Choice,
    Field,
    Identifier,
    Label,
    Malformed,
    YesNo,
    read_fields,
    read_table,
    shown,
    unknown,
)
from interlock.layout import DOUBLE, SINGLE, Layout, Post, Section
from interlock.systems import SYSTEMS
from interlock.words import gettext_noop as _
from interlock.words import say

MOST_POSTS = 500
MOST_SECTIONS = 1000
DEFAULT_ZONE = "Europe/Brussels"

ID = Identifier("id", _("Id"))
NAME = Label("name", _("Name"), required=False)
KIND = Choice("kind", _("Kind"), {"live": _("live"), "training": _("training")}, required=False)
TRACK = Choice(
    "track", _("Track"), {SINGLE: _("single track"), DOUBLE: _("double track")}, required=False
)
SYSTEM = Choice("system", _("Block system"), {s.name: s.label for s in SYSTEMS.values()})
MARKS = {mark.name: mark for system in SYSTEMS.values() for mark in system.marks}

LINE_FIELDS: tuple[Field, ...] = (
    ID.optional(),
    NAME,
    KIND,
    Label("timezone", _("Time zone"), required=False),
    YesNo("shared_desk", _("One person may write for both ends"), required=False),
)
POST_FIELDS: tuple[Field, ...] = (ID, NAME, KM, *MARKS.values())
SECTION_FIELDS: tuple[Field, ...] = (ID, SYSTEM, TRACK)

Part = TypeVar("Part", Post, Section)


def _read(given: object, fields: tuple[Field, ...], *lists: str) -> dict[str, Any]:
    table = read_table(given, [*(field.name for field in fields), *lists])
    return read_fields(fields, table) | {name: table.get(name) for name in lists}


def _list(place: str, given: object, least: int, most: int) -> list[object]:
    if not isinstance(given, list) or not least <= len(given) <= most:
        cause = _("This must be a list of {least} to {most}.")
        if least == most:
            cause = _("This must be a list of exactly {least}.")
        raise Malformed(place, say(cause, least=least, most=most))
    return given


def _by_id(place: str, items: list[object], read: Callable[[object], Part]) -> dict[str, Part]:
    found: dict[str, Part] = {}
    for index, item in enumerate(items):
        try:
            part = read(item)
            if part.id in found:
                raise Malformed("id", say(_("“{value}” is used twice."), value=part.id))
        except Malformed as error:
            raise error.within(f"{place}[{index}]") from None
        found[part.id] = part
    return found


def _post(given: object) -> Post:
    values = _read(given, POST_FIELDS)
    marks = {name: values[name] for name in MARKS if values.get(name)}
    return Post(values["id"], values.get("name", values["id"]), values.get("km"), marks)


def _section(given: object, known: Mapping[str, Post]) -> Section:
    values = _read(given, SECTION_FIELDS, "posts")
    system = SYSTEMS[values["system"]]
    posts: list[str] = []
    for index, item in enumerate(_list("posts", values["posts"], 2, system.most_posts)):
        post = str(item) if type(item) is int else item
        if not isinstance(post, str) or post not in known:
            raise unknown(f"posts[{index}]", post, known)
        if post in posts:
            raise Malformed(f"posts[{index}]", say(_("“{value}” is used twice."), value=post))
        posts.append(post)
    track = values.get("track", system.tracks[0])
    if track not in system.tracks:
        cause = _("The system “{system}” cannot work {track}.")
        raise Malformed("track", say(cause, system=system.name, track=TRACK.word(track)))
    return Section(values["id"], system.name, tuple(posts), track)


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime"}}


def _zone(name: str) -> ZoneInfo:
    if name.lower() not in _zones():
        cause = _("“{value}” is not a time zone. Write it as in Europe/Brussels.")
        raise Malformed("timezone", say(cause, value=shown(name)))
    return ZoneInfo(_zones()[name.lower()])


def read_layout(description: object) -> Layout:
    """Raises `Malformed`, with the place (as in `sections[0].posts[1]`) and the cause."""
    values = _read(description, LINE_FIELDS, "posts", "sections")
    posts = _by_id("posts", _list("posts", values["posts"], 2, MOST_POSTS), _post)
    sections = _by_id(
        "sections",
        _list("sections", values["sections"], 1, MOST_SECTIONS),
        lambda given: _section(given, posts),
    )
    return Layout(
        name=values.get("name", values.get("id", "")),
        zone=_zone(values.get("timezone", DEFAULT_ZONE)),
        posts=posts,
        sections=sections,
        training=values.get("kind") == "training",
        shared_desk=values.get("shared_desk", False),
    )
