"""Works out where stop signals and detonators go, and in which order (art. 109, 110, 115)."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from interlock.model.articles import signals_article
from interlock.model.fields import KM, Choice, Malformed
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _

SIGNAL, DETONATOR = "signal", "detonator"
LOWER, HIGHER = "lower", "higher"
FROM_DANGER_POINT, FROM_OBSTRUCTION = 200, 1000
DETONATORS_AT = (1200, 1210, 1220)

TRACK = Choice("track", _("Track"), {"single": _("single track"), "double": _("double track")})
BLOCKED = Choice(
    "blocked", _("Blocked, on double track"), {"both": _("both lines"), "one": _("one line")}
)
FIRST = Choice(
    "first",
    _("The first train comes from"),
    {LOWER: _("the lower kilometres"), HIGHER: _("the higher kilometres")},
)


@dataclass(frozen=True)
class Placing:
    what: str
    km: float
    metres: int
    """The distance is measured from the place that is covered."""
    side: str
    line: int
    """On double track, 1 is the line on which the first train comes, and 2 the other."""


@dataclass(frozen=True)
class Plan:
    km: float
    track: str
    placings: tuple[Placing, ...]
    rule: Phrase
    notes: tuple[Phrase, ...]

    def places_of(self, what: str) -> list[float]:
        return [placing.km for placing in self.placings if placing.what == what]

    def to_json(self) -> dict[str, Any]:
        return {
            "km": self.km,
            "track": self.track,
            "placings": [asdict(placing) for placing in self.placings],
            "rule": self.rule.to_json(),
            "notes": [note.to_json() for note in self.notes],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Plan":
        return cls(
            stored["km"],
            stored["track"],
            tuple(Placing(**placing) for placing in stored["placings"]),
            Phrase.from_json(stored["rule"]),
            tuple(map(Phrase.from_json, stored["notes"])),
        )


def _approaches(track: str, first: str, one_line: bool, runaway: bool) -> list[tuple[str, int]]:
    """Returns each side to cover and its line, in order."""
    other = HIGHER if first == LOWER else LOWER
    if track == "single" or runaway:
        return [(first, 1), (other, 1)]
    return [(first, 1)] if one_line else [(first, 1), (other, 2)]


def _notes(attended: bool, danger_point: bool, order_unknown: bool) -> Iterable[str]:
    if order_unknown:
        yield _("Start on the side where the first train is expected, whichever is listed first.")
    if danger_point:
        yield _(
            "The signal may stand nearer if 200 m would bar a safe movement, "
            "or if the train normally stops before the point."
        )
    elif attended:
        yield _("1000 m is the least. Stay with the signal, and wave it at every train.")
    else:
        yield _("1000 m is the least. Where somebody stays with a signal, it needs no detonators.")


def cover(
    km: float,
    track: str = "single",
    *,
    attended: bool = False,
    blocked: str = "both",
    runaway: bool = False,
    first: str | None = None,
    danger_point: bool = False,
) -> Plan:
    """Plans how to cover an obstruction or danger point that no fixed signal covers.

    The defaults assume the worst case: nobody stays, and both lines are blocked.
    """
    at, track = round(KM.read(km) * 1000), TRACK.read(track)
    one_line = BLOCKED.read(blocked) == "one"
    if runaway and danger_point:
        cause = _("Runaway vehicles are an obstruction, and 200 m is too near for that.")
        raise Malformed("danger_point", say(cause))
    sides = _approaches(track, FIRST.read(first or LOWER), one_line, runaway)
    if len(sides) == 1 and not first:
        raise FIRST.wrong(_("With one line blocked, say from which side its trains come."))

    things = [(SIGNAL, FROM_DANGER_POINT if danger_point else FROM_OBSTRUCTION)]
    if not (attended or danger_point):
        things += [(DETONATOR, metres) for metres in DETONATORS_AT]
    placings = tuple(
        Placing(what, (at + (metres if side == HIGHER else -metres)) / 1000, metres, side, line)
        for side, line in sides
        for what, metres in things
    )
    case = "d" if track == "single" else "f" if runaway else "b" if one_line else "e"
    article = "109" if danger_point else f"110 {case}" + ("" if attended else ", 115")
    notes = tuple(map(say, _notes(attended, danger_point, not first)))
    return Plan(at / 1000, track, placings, signals_article(article), notes)
