"""Builds the editor's controls from the fields that the rules declare for a description."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.utils.translation import gettext as _

from blockbook.lines.kinds import KINDS
from interlock.engine.description import (
    LIMITS,
    LINE_FIELDS,
    MARKS,
    OPTION_FIELDS,
    POST_FIELDS,
    SECTION_FIELDS,
)
from interlock.model.fields import Choice, Field, Number, YesNo
from interlock.model.layout import Limits
from interlock.post.frame import route_table
from interlock.systems import SYSTEMS


@dataclass(frozen=True)
class Control:
    name: str
    label: str
    tick: bool
    number: bool
    choices: dict[str, str]
    usual: str


def _controls(fields: Iterable[Field]) -> dict[str, Control]:
    usual = asdict(Limits())
    found = {}
    for field in fields:
        choices = {"": "–"} if field.name in MARKS and isinstance(field, Choice) else {}
        if isinstance(field, Choice):
            choices |= {name: _(label) for name, label in field.choices.items()}
        found[field.name] = Control(
            field.name,
            _(field.label),
            tick=isinstance(field, YesNo),
            number=isinstance(field, Number),
            choices=choices,
            usual=str(usual.get(field.name, "")),
        )
    return found


@cache
def _zones() -> list[str]:
    return sorted(zone for zone in available_timezones() if "/" in zone)


def controls() -> dict[str, Any]:
    return {
        "line": _controls(LINE_FIELDS),
        "limits": _controls(LIMITS.fields).values(),
        "post": _controls(POST_FIELDS),
        "marks": _controls(MARKS.values()).values(),
        "section": _controls(SECTION_FIELDS),
        "kinds": KINDS,
        "options": _controls(OPTION_FIELDS).values(),
        "lever": _controls([route_table.KIND]),
        "zones": _zones(),
    }


def systems() -> dict[str, Any]:
    """Returns what each block system supports, so that the page offers nothing else."""
    return {
        name: {
            "tracks": system.tracks,
            "series": system.most_posts > 2,
            "marks": [mark.name for mark in system.marks],
            "options": {
                each.field.name: {"usual": each.usual, "tracks": each.tracks}
                for each in system.options
            },
        }
        for name, system in SYSTEMS.items()
    }
