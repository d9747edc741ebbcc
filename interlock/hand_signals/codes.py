"""Lists the flag, lamp, horn and whistle codes, and what a driver must do on them."""

from dataclasses import dataclass

from interlock.model.articles import signals_article
from interlock.model.words import Phrase
from interlock.model.words import gettext_noop as _

INSTRUMENTS = {
    "horn": _("horn"),
    "mouth_whistle": _("mouth whistle"),
    "whistle": _("engine whistle or klaxon"),
    "buzzer": _("bell or buzzer"),
}


@dataclass(frozen=True)
class Code:
    meaning: str
    day: str = ""
    night: str = ""
    """The night signal is also used in tunnels, and with the day signal in fog (art. 102)."""
    sound: str = ""
    """A dash is a long tone, a dot a short one, and a space a pause of two seconds."""
    repeated: bool = False
    note: str = ""
    instrument: str = ""
    """This overrides the table's instrument."""


@dataclass(frozen=True)
class Table:
    article: str
    name: str
    instrument: str
    codes: tuple[Code, ...]

    @property
    def rule(self) -> Phrase:
        return signals_article(self.article)


_WAVED_GREEN = _("Green flag, waved"), _("Green light, waved")
_TORCH = _("Torch with a red flame")
_CROSSING_MARK = _("Round blue marker with a white rim and a white buffer-stop lamp")
_DETONATOR = _("A detonator explodes")
_WHERE_TO_WARN = _(
    "At level crossings, station entries and junctions, in tunnels, by night or in "
    "fog, and on the wrong line. Repeated if need be."
)

TABLES = (
    Table(
        "137",
        _("To drivers"),
        "horn",
        (
            Code(
                _("Stop"),
                _("Red flag, waved or set up"),
                _("Red light, waved or set up"),
                note=_("In a station a red plate with a white rim may replace the flag."),
            ),
            Code(
                _("Stop, with no red signal at hand"),
                _("Anything but a yellow or green flag, waved fast from side to side"),
                _("Any light but yellow or green, waved fast from side to side"),
            ),
            Code(_("Stop"), _DETONATOR, _DETONATOR),
            Code(
                _("Caution: slow down"),
                _("Yellow flag"),
                _("Yellow light"),
                note=_(
                    "With no yellow signal: stop the train, hand over an E.S. 378, then show green "
                    "or hand over an E.S. 422."
                ),
            ),
            Code(
                _("Proceed, after a hand stop signal"),
                _("Green flag"),
                _("Green light"),
                note=_("With no green signal: yellow, or else an E.S. 422."),
            ),
            Code(_("Broken coupling or runaway vehicles"), *_WAVED_GREEN, sound="-", repeated=True),
            Code(
                _("Alarm: stop at once"),
                sound=".",
                repeated=True,
                note=_("Passed on from one to the next until the driver hears it."),
            ),
            Code(
                _("Shunting: stop"),
                _("Arm moved fast from side to side"),
                _("White light moved fast from side to side"),
                sound="...",
            ),
            Code(
                _("Shunting: slow down"),
                _("Arm held out, rocked gently up and down"),
                _("White light rocked gently up and down"),
                sound="-",
            ),
            Code(_("Shunting: move away"), _("Arm moved upwards"), _("White light moved upwards")),
            Code(
                _("Shunting: come nearer"),
                _("Arm moved from front to back"),
                _("White light moved from front to back"),
            ),
            Code(_("Shunting: forward, chimney first"), sound="--"),
            Code(_("Shunting: back, chimney last"), sound="---"),
            Code(
                _("Shunting allowed"),
                _("Yellow flag moved slowly up and down from the signal box"),
                _("Yellow light moved slowly up and down"),
                note=_("For shunters, and for the driver of an unaccompanied light engine."),
            ),
        ),
    ),
    Table(
        "103",
        _("The torch"),
        "",
        (
            Code(
                _("Stop at once"),
                _TORCH,
                _TORCH,
                note=_("For every train and shunting movement. It burns for six to eight minutes."),
            ),
        ),
    ),
    Table(
        "116bis",
        _("At a foot crossing in a passenger station"),
        "",
        (
            Code(
                _("Stop before the marker “OVERGANG”"),
                _CROSSING_MARK,
                _CROSSING_MARK,
                note=_(
                    "It stands on the platform or in the track. Nobody crosses from when the train"
                    " is in sight until it stands. Taking the marker away then lets it go on."
                ),
            ),
        ),
    ),
    Table(
        "117",
        _("What caution asks of the driver"),
        "",
        (
            Code(
                _("20 km/h at most, ready to stop before any hand stop signal or obstruction"),
                _("Yellow flag"),
                _("Yellow light"),
                note=_(
                    "This holds to the end of the zone. A driver who does not know the zone resumes"
                    " speed after 1 km with no further signal."
                ),
            ),
        ),
    ),
    Table(
        "126",
        _("After a detonator"),
        "",
        (
            Code(
                _("Stop at once, and find out why"),
                _DETONATOR,
                _DETONATOR,
                note=_("The same goes for a second and a third detonator."),
            ),
            Code(
                _("With no signal in sight, or a caution signal: go on, on sight"),
                note=_("Resume speed after 1 km with no obstruction, stop or caution signal."),
            ),
            Code(
                _("With a hand stop signal in sight: obey it"),
                note=_("Once yellow or green replaces it, run on sight to the next fixed signal."),
            ),
        ),
    ),
    Table(
        "131",
        _("Sounds for caution"),
        "",
        (
            Code(_("To a train or light vehicle on the line: run on sight")),
            Code(_("Shunting: slow down")),
        ),
    ),
    Table(
        "133",
        _("Sounds for proceeding"),
        "",
        (Code(_("No sound ever lets a movement on the line proceed")),),
    ),
    Table(
        "138",
        _("Between track and signalling staff"),
        "horn",
        (
            Code(
                _("Train approaching"),
                sound="--",
                note=_("Only where local instructions call for it."),
            ),
            Code(
                _("Broken coupling or runaway vehicles"),
                *_WAVED_GREEN,
                sound="-",
                repeated=True,
                note=_("Passed from post to post only when the telephone is out of order."),
            ),
            Code(_("Alarm: stop at once"), sound=".", repeated=True),
        ),
    ),
    Table(
        "146",
        _("From the head guard"),
        "mouth_whistle",
        (
            Code(
                _("Start a passenger train"),
                _("Sometimes also an arm moved up and down"),
                _("Sometimes also a white light moved up and down"),
                sound="-",
            ),
            Code(
                _("Start a railcar, and certain trains"),
                _("The green lamp, or else the buzzer"),
                _("The green lamp, or else the buzzer"),
                sound="-.",
                instrument="buzzer",
            ),
            Code(
                _("Start a goods train"),
                _("Arm moved up and down"),
                _("White light moved up and down"),
                sound="-",
                note=_(
                    "The whistle only sometimes confirms it. The driver answers with one long tone."
                ),
            ),
            Code(
                _("Stop"),
                _("Red flag, waved"),
                _("Red light, waved"),
                sound=".",
                repeated=True,
                note=_("Also by bell or buzzer."),
            ),
            Code(_("Slow down"), _("Yellow flag"), _("Yellow light")),
            Code(_("Broken coupling"), *_WAVED_GREEN),
        ),
    ),
    Table(
        "147",
        _("From the driver"),
        "whistle",
        (
            Code(
                _("The train is starting"),
                sound=".",
                note=_("Not for a passenger train with one engine."),
            ),
            Code(_("Release the hand brakes"), sound="-.."),
            Code(_("A banked train is starting"), sound="-.."),
            Code(_("Apply the brakes gradually"), sound=".-"),
            Code(
                _("Train approaching"),
                sound="-",
                note=_(
                    "Into a tunnel from 7 to 17 h, and for staff on the track. Held and soft when "
                    "entering a station."
                ),
            ),
            Code(
                _("Train approaching an unguarded level crossing"),
                sound="-",
                repeated=True,
                note=_("Where a sign calls for it, for as long as the train runs at 5 km/h."),
            ),
            Code(_("The guard's starting signal is understood"), sound="-"),
            Code(_("Request to clear a signal"), sound="-"),
            Code(_("The brake continuity test is finished"), sound="-"),
            Code(_("Broken coupling"), sound="-", repeated=True),
            Code(
                _("Obstruction on the adjacent line"),
                sound=".. ",
                repeated=True,
                note=_(
                    "About every two seconds. Electric and diesel units flash their headlights at a"
                    " crossing train."
                ),
            ),
            Code(_("Alarm: stop at once"), sound=".", repeated=True),
            Code(_("About to pass a signal at danger, on an order"), sound="-..."),
            Code(_("At a junction: request for the right-hand route"), sound="--"),
            Code(_("At a junction: request for the left-hand route"), sound="---"),
            Code(_("At a three-way junction: request for the middle route"), sound="-"),
            Code(_("Running on sight"), sound="-."),
            Code(_("A signal's light is out"), sound="-.-"),
            Code(_("Electric passenger train stopped to check its equipment"), sound=".."),
            Code(
                _("Electric passenger train stopped: no power, or damaged overhead line"),
                sound="...",
            ),
            Code(_("Electric passenger train stopped to cover an adjacent line"), sound=".. .."),
        ),
    ),
    Table(
        "149",
        _("From a light motor trolley"),
        "horn",
        (
            Code(_("Motor trolley approaching"), sound="-", note=_WHERE_TO_WARN),
            Code(_("Broken coupling"), *_WAVED_GREEN, sound="-", repeated=True),
            Code(_("Alarm"), sound=".", repeated=True),
        ),
    ),
    Table(
        "151",
        _("From a hand trolley"),
        "horn",
        (
            Code(_("Hand trolley approaching"), sound="-", note=_WHERE_TO_WARN),
            Code(_("Broken coupling"), *_WAVED_GREEN, sound="-", repeated=True),
            Code(_("Alarm"), sound=".", repeated=True),
        ),
    ),
    Table(
        "152",
        _("On a postal van, sleeping car or dining car"),
        "",
        (
            Code(
                _("Staff are inside"),
                _("Yellow flag on the outside"),
                _("The vehicle's own lighting"),
                note=_("The staff put the flag up themselves. It is not needed in a train."),
            ),
        ),
    ),
)
