"""A post's route table: which positions each lever needs of the others."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from interlock.model.fields import (
    Choice,
    Field,
    Identifier,
    Label,
    Malformed,
    Named,
    read_by_id,
    read_fields,
    read_list,
    read_table,
    unknown,
)
from interlock.model.layout import Lever
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

NORMAL, REVERSE = "normal", "reverse"
POINTS, BOLT, SIGNAL, DISTANT, ROUTE = "points", "bolt", "signal", "distant", "route"
MOST_LEVERS = 200

KIND = Choice(
    "kind",
    _("Kind"),
    {
        POINTS: _("points"),
        BOLT: _("bolt"),
        SIGNAL: _("signal"),
        DISTANT: _("distant signal"),
        ROUTE: _("route"),
    },
)
POSITION = Choice("position", _("Position"), {NORMAL: _("normal"), REVERSE: _("reverse")})
LEVER = Named(
    "lever",
    _("Lever"),
    options=lambda layout, post, section: {
        lever.id: say(_("{lever} ({kind})"), lever=lever.id, kind=KIND.word(lever.kind))
        for lever in layout.posts[post].levers.values()
    },
)

Frame = Mapping[str, Lever]


def route(frame: Frame, lever: str) -> dict[str, str]:
    """Return all positions needed to reverse a lever, also via its route and bolt levers."""
    found: dict[str, str] = {}
    queue = [lever]
    for each in queue:
        for other, position in frame[each].needs.items():
            if other not in found:
                found[other] = position
                queue += [other] if position == REVERSE else []
    return found


def leading_over(frame: Frame, lever: str, *kinds: str) -> list[str]:
    """Return the levers of these kinds that need `lever` in some position."""
    return [
        each.id for each in frame.values() if each.kind in kinds and lever in route(frame, each.id)
    ]


def heads_a_route(frame: Frame, lever: str) -> bool:
    """A route lever represents its route only if no signal lever does."""
    kind = frame[lever].kind
    return kind == SIGNAL or (kind == ROUTE and not leading_over(frame, lever, SIGNAL))


def of_kind(frame: Frame, *kinds: str) -> list[str]:
    return [lever.id for lever in frame.values() if lever.kind in kinds]


_TIED = ("block", "end")
_OWN_FIELDS = (Identifier("id", _("Id")), KIND, Label("works", _("Tied to"), required=False))


def _lever(given: object) -> Lever:
    table = read_table(given, ["id", "kind", "works", "needs"])
    values = read_fields(_OWN_FIELDS, table)
    needs = {} if table.get("needs") is None else table["needs"]
    if not isinstance(needs, Mapping):
        raise Malformed("needs", say(_("This must be a set of named values.")))
    try:
        positions = {str(other): POSITION.read(position) for other, position in needs.items()}
    except Malformed as error:
        raise Malformed("needs", error.cause) from None
    section, _colon, signal = values.get("works", "").partition(":")
    if "works" in values and not (section and values["kind"] == SIGNAL and signal in _TIED):
        cause = _("Only a signal lever is tied to a section, as “SECTION:block” or “SECTION:end”.")
        raise Malformed("works", say(cause))
    return Lever(values["id"], values["kind"], positions, section, signal)


def _can_be_pulled(frame: Frame, lever: Lever) -> bool:
    needed = route(frame, lever.id)
    pulled = [lever.id, *(other for other, position in needed.items() if position == REVERSE)]
    wanted = {(other, to) for each in pulled for other, to in frame[each].needs.items()}
    return lever.id not in needed and len(wanted) == len(needed)


def _check_routes(place: str, frame: Frame) -> None:
    places = {lever: f"{place}[{index}].needs" for index, lever in enumerate(frame)}
    for lever in frame.values():
        if strangers := [other for other in lever.needs if other not in frame]:
            raise unknown(places[lever.id], strangers[0], frame)
    for lever in frame.values():
        if not _can_be_pulled(frame, lever):
            cause = _("Lever {lever} could never be pulled: what it needs contradicts itself.")
            raise Malformed(places[lever.id], say(cause, lever=lever.id))


@dataclass(frozen=True)
class Levers(Field):
    def read(self, value: object) -> dict[str, Lever]:
        frame = read_by_id(self.name, read_list(self.name, value, 0, MOST_LEVERS), _lever)
        _check_routes(self.name, frame)
        return frame

    def schema(self) -> dict[str, Any]:
        needs = {"type": "object", "additionalProperties": POSITION.schema()}
        properties = {field.name: field.schema() for field in _OWN_FIELDS} | {"needs": needs}
        lever = {"type": "object", "properties": properties, "required": ["id", "kind"]}
        return {"type": "array", "items": lever, "maxItems": MOST_LEVERS}
