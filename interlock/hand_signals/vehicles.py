"""Lists the head and tail signals that vehicles carry (art. 142 to 145, 148, 150)."""

from dataclasses import dataclass

from interlock.model.articles import signals_article
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _

MARKS = {
    "none": _("no signal"),
    "red_disc": _("red disc with a white rim"),
    "white_disc": _("unlit lamp with a white glass"),
    "red_flag": _("red flag"),
    "white_light": _("white light"),
    "red_light": _("red light"),
    "triangle": _("unlit triangular opal lamp"),
    "lit_triangle": _("lit triangular opal lamp"),
}


@dataclass(frozen=True)
class Vehicle:
    id: str
    name: str
    article: str
    day: tuple[str, str]
    """Each pair holds the head and tail signal, as keys of `MARKS`."""
    night: tuple[str, str]
    note: str = ""

    @property
    def rule(self) -> Phrase:
        return signals_article(self.article)


_DISC, _UNMARKED = ("none", "red_disc"), ("none", "none")
_WHITE_RED, _WHITES = ("white_light", "red_light"), ("white_light", "white_light")

TRAIN = Vehicle(
    "train",
    _("Train or light engine"),
    "142, 145",
    _DISC,
    _WHITE_RED,
    _("The disc is an unlit lamp or a plate. A leading engine shows no light to the rear."),
)
VEHICLES = (
    TRAIN,
    Vehicle(
        "shunting_engine",
        _("Shunting engine"),
        "143",
        _UNMARKED,
        _WHITES,
        _(
            "Also a banking engine that runs round in a station, and a train engine that shunts "
            "with no shunter. With a shunter and lamp, a train engine shows no light to the rear."
        ),
    ),
    Vehicle(
        "depot_engine",
        _("Engine between depot and station"),
        "143",
        _DISC,
        _WHITE_RED,
        _("Or, as local instructions say: nothing by day, and white at both ends by night."),
    ),
    Vehicle(
        "heavy_trolley",
        _("Heavy motor trolley"),
        "144",
        ("triangle", "red_disc"),
        ("lit_triangle", "red_light"),
        _("The triangle says that it can work the pedals."),
    ),
    Vehicle(
        "light_trolley", _("Light motor trolley"), "148", ("white_disc", "red_disc"), _WHITE_RED
    ),
    Vehicle(
        "lorry",
        _("Hand trolley on the right line of double track"),
        "150",
        ("none", "red_flag"),
        _WHITE_RED,
    ),
    Vehicle(
        "lorry_both_ways",
        _("Hand trolley on single track or the wrong line"),
        "150",
        ("red_flag", "red_flag"),
        ("red_light", "red_light"),
        _("One flag will do, if it is seen from both ends."),
    ),
)
