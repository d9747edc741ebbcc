"""Parses a line's description (from TOML or JSON) into a `Layout`."""

from collections.abc import Mapping
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from interlock.model.fields import (
    KM,
    Choice,
    Field,
    Identifier,
    Label,
    Malformed,
    Number,
    Table,
    WholeNumber,
    YesNo,
    quoted,
    read_by_id,
    read_fields,
    read_list,
    read_table,
    unknown,
)
from interlock.model.layout import DOUBLE, SINGLE, Halt, Layout, Limits, Post, Section
from interlock.model.words import gettext_noop as _
from interlock.model.words import say
from interlock.post.frame.route_table import Levers
from interlock.systems import SYSTEMS

MOST_POSTS = 500
MOST_SECTIONS = 1000
MOST_HALTS = 100
DEFAULT_ZONE = "Europe/Brussels"

ID = Identifier("id", _("Id"))
NAME = Label("name", _("Name"), required=False)
KIND = Choice(
    "kind",
    _("Kind"),
    {"live": _("live"), "training": _("training"), "meeting": _("meeting")},
    required=False,
)
TRACK = Choice(
    "track", _("Track"), {SINGLE: _("single track"), DOUBLE: _("double track")}, required=False
)
SYSTEM = Choice("system", _("Block system"), {s.name: s.label for s in SYSTEMS.values()})
LENGTH = Number("length", _("Length in km"), least=0, most=10_000, required=False)
MARKS = {mark.name: mark for system in SYSTEMS.values() for mark in system.marks}
OPTIONS = {option.field.name: option for system in SYSTEMS.values() for option in system.options}
LIMITS = Table(
    "limits",
    _("Time limits"),
    tuple(
        WholeNumber(name, label, least=1, most=10_000, required=False)
        for name, label in {
            "answer_minutes": _("Minutes before a call counts as unanswered"),
            "running_minutes": _("Minutes before a train counts as overdue"),
            "seal_hours": _("Hours that a seal may stay broken"),
            "works_minutes": _("Minutes that works may run over"),
            "clock_seconds": _("Seconds that the server's clock may be off"),
            "escalate_minutes": _("Minutes before an alert goes out by e-mail"),
        }.items()
    ),
    required=False,
)

LINE_FIELDS: tuple[Field, ...] = (
    ID.optional(),
    NAME,
    KIND,
    Label("timezone", _("Time zone"), required=False),
    YesNo("shared_desk", _("One person may write for both ends"), required=False),
    LIMITS,
)
POST_FIELDS: tuple[Field, ...] = (
    *(ID, NAME, KM),
    YesNo("station", _("It is a station, with a station master"), required=False),
    Levers("levers", _("Levers"), required=False),
    *MARKS.values(),
)
HALT_FIELDS: tuple[Field, ...] = (
    ID,
    NAME,
    KM,
    Identifier("after", _("After post"), required=False),
)
SECTION_FIELDS: tuple[Field, ...] = (ID, SYSTEM, TRACK, LENGTH)
OPTION_FIELDS: tuple[Field, ...] = tuple(option.field for option in OPTIONS.values())


def _read(given: object, fields: tuple[Field, ...], *lists: str) -> dict[str, Any]:
    table = read_table(given, [*(field.name for field in fields), *lists])
    return read_fields(fields, table) | {name: table.get(name) for name in lists}


def _post(given: object) -> Post:
    values = _read(given, POST_FIELDS)
    marks = {name: values[name] for name in MARKS if values.get(name)}
    return Post(
        id=values["id"],
        name=values.get("name", values["id"]),
        km=values.get("km"),
        marks=marks,
        levers=values.get("levers", {}),
        station=values.get("station", False),
    )


def _check_ties(posts: Mapping[str, Post], sections: Mapping[str, Section]) -> None:
    for number, post in enumerate(posts.values()):
        taken: set[tuple[str, str]] = set()
        for index, lever in enumerate(post.levers.values()):
            if lever.section:
                place, tie = f"posts[{number}].levers[{index}].works", (lever.section, lever.signal)
                ending_here = [s.id for s in sections.values() if post.id in s.ends]
                if lever.section not in ending_here:
                    raise unknown(place, lever.section, ending_here)
                if tie in taken:
                    raise Malformed(place, say(_("“{value}” is used twice."), value=":".join(tie)))
                taken.add(tie)


def _halt(given: object, posts: list[str]) -> Halt:
    values = _read(given, HALT_FIELDS)
    if (after := values.get("after", posts[0])) not in posts[:-1]:
        raise unknown("after", after, posts[:-1])
    return Halt(values["id"], values.get("name", values["id"]), values.get("km"), after)


def _check_halts(posts: Mapping[str, Post], sections: Mapping[str, Section]) -> None:
    """A timetable names posts and halts alike, so they share one set of ids."""
    taken = set(posts)
    for number, section in enumerate(sections.values()):
        for index, halt in enumerate(section.halts):
            if halt.id in taken:
                cause = say(_("“{value}” is used twice."), value=halt.id)
                raise Malformed(f"sections[{number}].halts[{index}].id", cause)
            taken.add(halt.id)


def _section(given: object, known: Mapping[str, Post]) -> Section:
    values = _read(given, (*SECTION_FIELDS, *OPTION_FIELDS), "posts", "halts")
    system = SYSTEMS[values["system"]]
    posts: list[str] = []
    for index, item in enumerate(read_list("posts", values["posts"], 2, system.most_posts)):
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
    listed = read_list("halts", [] if values["halts"] is None else values["halts"], 0, MOST_HALTS)
    halts = read_by_id("halts", listed, lambda given: _halt(given, posts))
    in_order = tuple(sorted(halts.values(), key=lambda halt: posts.index(halt.after)))
    for name, option in OPTIONS.items():
        if name in values and option not in system.options:
            cause = _("The system “{system}” has no such setting.")
            raise Malformed(name, say(cause, system=system.name))
        if values.get(name, option.usual) != option.usual and track not in option.tracks:
            raise Malformed(name, say(option.unsuited))
    options = system.settings(track, values)
    return Section(
        values["id"], system.name, tuple(posts), track, in_order, values.get("length"), options
    )


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() - {"localtime"}}


def _zone(name: str) -> ZoneInfo:
    if name.lower() not in _zones():
        cause = _("“{value}” is not a time zone. Write it as in Europe/Brussels.")
        raise Malformed("timezone", say(cause, value=quoted(name)))
    return ZoneInfo(_zones()[name.lower()])


def read_layout(description: object) -> Layout:
    """Parse a layout. `Malformed` gives the cause and place, such as `sections[0].posts[1]`."""
    values = _read(description, LINE_FIELDS, "posts", "sections")
    posts = read_by_id("posts", read_list("posts", values["posts"], 2, MOST_POSTS), _post)
    sections = read_by_id(
        "sections",
        read_list("sections", values["sections"], 1, MOST_SECTIONS),
        lambda given: _section(given, posts),
    )
    _check_ties(posts, sections)
    _check_halts(posts, sections)
    return Layout(
        name=values.get("name", values.get("id", "")),
        zone=_zone(values.get("timezone", DEFAULT_ZONE)),
        posts=posts,
        sections=sections,
        training=values.get("kind", "live") != "live",
        meeting=values.get("kind") == "meeting",
        shared_desk=values.get("shared_desk", False),
        limits=Limits(**values.get("limits", {})),
    )
