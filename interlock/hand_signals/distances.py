"""Calculates the approach board's distance (art. 114) and the time interval (art. 108, 120)."""

from dataclasses import dataclass
from math import ceil

from interlock.model.articles import signals_article
from interlock.model.fields import Number
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _

SPEED = Number("speed", _("Line speed, km/h"), least=1, most=120)
GRADIENT = Number("gradient", _("Gradient, mm/m"), least=-60, most=60)
MINUTES = Number("minutes", _("Minutes since the last train"), least=0, most=1440)
AS_LEVEL = 5
INTERVAL = 10


@dataclass(frozen=True)
class Board:
    metres: int
    rule: Phrase


def approach_board(speed: float, gradient: float = 0) -> Board:
    """Places the board before a hand block signal. A falling line has a negative gradient."""
    if speed > SPEED.most:
        raise SPEED.wrong(_("Above 120 km/h the regulation gives no distance (art. 114)."))
    level, per_mm, case = (800, 20, "a") if SPEED.read(speed) <= 100 else (1000, 30, "b")
    change = max(abs(GRADIENT.read(gradient)) - AS_LEVEL, 0) * per_mm
    # Round up, which is the safe side, after removing floating-point error.
    metres = ceil(round(level + (change if gradient < 0 else -change), 6))
    if metres <= 0:
        raise GRADIENT.wrong(_("On so steep a rise the regulation leaves no distance (art. 114)."))
    return Board(metres, signals_article(f"114 {case}"))


@dataclass(frozen=True)
class Advice:
    signal: str
    """The signal is `stop`, `caution` or `none`."""
    says: Phrase
    rule: Phrase


def time_interval(minutes: float, *, rising: bool = False, crossing_keeper: bool = False) -> Advice:
    """Advises what to show a following train. No section is actually worked by time interval."""
    rule = signals_article("120 e" if crossing_keeper else "108 f")
    if MINUTES.read(minutes) >= INTERVAL:
        return Advice("none", say(_("The interval calls for no hand signal.")), rule)
    if rising or crossing_keeper:
        return Advice("caution", say(_("Show caution: a yellow flag or light.")), rule)
    return Advice("stop", say(_("Show stop: a red flag or light.")), rule)
