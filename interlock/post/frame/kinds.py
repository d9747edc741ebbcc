"""Lists the works of art. 101 to 130 with their protection, checks and reminders.

Wherever the text has the officer check something, the lever waits for an order (ours).
"""

from dataclasses import dataclass, field, replace
from enum import Enum, auto

from interlock.model.frame_state import COLLAR, PLATE, Protection
from interlock.model.words import gettext_noop as _
from interlock.post.frame.route_table import BOLT, DISTANT, POINTS, ROUTE, SIGNAL

CHECKS = {
    "ground_set": _("The points lie as they will after the movement, and are clamped."),
    "present": _("The station master is present, and orders the movement."),
    "bolt_by_hand": _("The bolt has been worked by hand, and secured."),
    "hold_lever": _(
        "The lever, or what is set by hand in its place, is to stay reversed until the route is"
        " wholly clear."
    ),
    "blades_and_bolt": _("Both blades and the bolt lie right for the route."),
    "rail_clear": _("The last axle has left the pedal's insulated rail."),
    "signal_closed": _("The signal has been closed behind the train."),
    "button_untouched": _("Nobody has pressed the auxiliary button."),
    "no_vehicle": _("No vehicle is on the points, or about to run over them."),
    "conflicts": _("Every signal for a conflicting route is at danger."),
    "points_levers": _("Every points lever stands right, flank points included."),
    "points_seen": _("All points of the route lie as their levers stand."),
    "blades_seen": _("The closed blades fit their stock rails, and the open ones stand clear."),
    "bolts_seen": _("The bolts hold the points fully."),
}


class On(Enum):
    """Selects the levers to protect."""

    ITSELF = auto()
    SIGNALS = auto()
    """Selects the signal levers that need it, or all of them for equipment."""
    SIGNALS_AND_ROUTES = auto()
    ROUTES = auto()
    """Selects the route levers concerned, or else the signal levers."""
    DISTANTS = auto()
    FLANK = auto()
    KEY = auto()


Put = tuple[On, Protection]


def _put(on: On, device: str = "", **how: object) -> Put:
    return on, replace(Protection("", device), **how)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Kind:
    work: str
    puts: tuple[Put, ...] = ()
    reminders: tuple[str, ...] = ()
    exchange: str = ""
    """This is `points` or `bolt` if each train needs an E.S. 460 exchange."""


_CLAMP = _("Clamp the points in the position of their lever.")
_BOLT_FIRST = _("The officer has the bolt worked by hand, and secured, before its lever moves.")
_AT_CAUTION = _("Fix the signal at caution. Its lever is not worked.")
_REVERSE = _("Reverse the lever to lock the route. The officer then issues an E.S. 422.")
_CLAMPED = (
    _CLAMP,
    _("If the blades are not joined, bolt the open blade too."),
    _("A speed restriction applies over the points."),
)
_NO_WIRES = _("Never clear the signal by pulling its wires.")
_BELL_CONTACTS = _("Isolate the contacts in the circuit of the reminder bell.")
_ELECTRICIAN = _("The electrician must be present.")
_IN_ORDER = _("Work the levers in the order of the route table, and restore them all afterwards.")
_FLANK = _put(On.FLANK, COLLAR, sealed=True)
_DISTANTS = _put(On.DISTANTS, COLLAR, sealed=True)

# fmt: off
KINDS = {
    "points, near": Kind(
        _("points disconnected, near the box"),
        (_put(On.ITSELF, COLLAR, before=("ground_set",)), _FLANK,
         _put(On.SIGNALS, PLATE, before=("present",), by="supervisor")),
        _CLAMPED),
    "points, far": Kind(
        _("points disconnected, far from the box"),
        (_put(On.ITSELF, COLLAR), _FLANK, _put(On.SIGNALS_AND_ROUTES, COLLAR)),
        (_("Mark the normal position with a clear arrow before disconnecting."), *_CLAMPED),
        exchange="points"),
    "blade": Kind(
        _("switch blade removed"),
        (_put(On.SIGNALS, COLLAR, sealed=True),),
        (_("This is an obstruction: no movement may pass."),
         _("Place hand stop signals at 100 m, or nearer to keep other routes free."),
         _("Where there is no fixed signal, cover it at a distance (A.R.S. I-II art. 110)."))),
    "bolt, near": Kind(
        _("bolt disconnected, near the box"),
        (_put(On.ITSELF, before=("bolt_by_hand",)),)),
    "bolt, far": Kind(
        _("bolt disconnected, far from the box"),
        (_put(On.ITSELF, PLATE, sealed=True), _put(On.SIGNALS_AND_ROUTES, PLATE)),
        (_BOLT_FIRST,),
        exchange="bolt"),
    "distant": Kind(
        _("distant signal disconnected"),
        (_put(On.ITSELF, COLLAR),),
        (_AT_CAUTION, _NO_WIRES, _BELL_CONTACTS, _ELECTRICIAN)),
    "stop signal": Kind(
        _("stop signal disconnected"),
        (_put(On.ITSELF, PLATE, before=("hold_lever",), held=True), _DISTANTS),
        (_REVERSE, _NO_WIRES, _BELL_CONTACTS, _ELECTRICIAN)),
    "detector": Kind(
        _("points detector out of use"),
        (_put(On.SIGNALS, before=("blades_and_bolt",)),),
        (_("The officer alone works the three-way switch, and holds it until the route is clear."),
         _("Tell the officer when the route is restored. No E.S. 460 but by local rule."))),
    "block pedal": Kind(
        _("block pedal out of use"),
        (_put(On.KEY, after=("rail_clear", "signal_closed")), _put(On.ITSELF, held=True)),
        (_("Do not close the signal before the insulated rail is clear."),
         _("Before sending a release, see that the last train's D is in the block book."))),
    "route pedal": Kind(
        _("route-end pedal out of use"),
        (_put(On.ROUTES, PLATE, before=("button_untouched",), after=("rail_clear",)),),
        (_("The officer stays in the box, and seals the auxiliary button on leaving it."),)),
    "replacing pedal": Kind(
        _("replacing pedal out of use"),
        reminders=(_("Close the signal as soon as the train has passed the pedal."),)),
    "replacer": Kind(
        _("signal replacer removed"),
        (_DISTANTS,),
        (_("The signal stays at danger. Work its lever, and pass it only on an E.S. 422."),)),
    "insulated rail": Kind(
        _("insulated rail of points, or its lock, out of use"),
        (_put(On.ITSELF, PLATE, before=("no_vehicle",)),)),
    "arm contact": Kind(
        _("arm contact of a distant signal out of use"),
        (_put(On.DISTANTS, COLLAR),),
        (_BELL_CONTACTS,)),
    "locking void": Kind(
        _("locking out of use"),
        (_put(On.SIGNALS, before=("conflicts", "points_levers")),),
        (_IN_ORDER,)),
    "by hand": Kind(
        _("driving tappets or a locking lever's grid removed"),
        reminders=(
            _("The work leader moves by hand what the notice names, just before the lever."),)),
    "links": Kind(
        _("links between lever and grid removed"),
        (_put(On.ROUTES, held=True), _put(On.SIGNALS, held=True)),
        (_("The work leader sets the grid by hand, just before the lever moves."),
         _("Wedge the grid in each end position."),
         _("Hold signal and route levers by hand while the train is on the route."))),
    "route lock": Kind(
        _("route lock or indicator lock removed"),
        (_put(On.ROUTES, before=("points_seen", "blades_seen", "bolts_seen"),
              after=("rail_clear",)),)),
}
# fmt: on

EQUIPMENT = ""
"""This replaces the lever kind for works that name no lever."""
_ANYTHING = (POINTS, BOLT, SIGNAL, DISTANT, ROUTE, EQUIPMENT)


@dataclass(frozen=True)
class Article:
    title: str
    kinds: dict[str, str]
    """Maps lever kinds to kinds of work. The officer's `near` or `far` fills in `{}`."""
    reminders: tuple[str, ...] = ()
    instead: dict[str, str] = field(default_factory=dict)
    """Maps a reminder of the kind of work to the words that it takes under this article."""


def _all(kind: str, *levers: str) -> dict[str, str]:
    return dict.fromkeys(levers or _ANYTHING, kind)


_SIGNALS = {SIGNAL: "stop signal", DISTANT: "distant"}
_BY_ITS_KIND = {POINTS: "points, {}", BOLT: "bolt, {}", ROUTE: "locking void", **_SIGNALS}
_SEEN = (
    _("Before sending a release, see with your own eyes that the signal is at danger."),
    _("Before an E.S. 422, see that the release has been received and the route is set."),
)
_IN_THE_BOOK = _("In the book, enter each position that the removed lever would have.")
_NO_LEVER = {
    _CLAMP: _("Clamp the points in the position that their lever would have."),
    _BOLT_FIRST: _("The officer has the bolt worked by hand, and secured."),
    _AT_CAUTION: _("Fix the signal at caution."),
}
_BY_THE_GRID = _("Lock the route by setting the grid by hand. The officer then issues an E.S. 422.")
_BY_THE_HANDLE = _("Lock the route with the route handle. The officer then issues an E.S. 422.")
_VOID = _all("locking void")

# fmt: off
ARTICLES = {
    "101": Article(_("Points disconnected"), {POINTS: "points, near"}),
    "102": Article(_("Points disconnected, near the box"), {POINTS: "points, near"}),
    "103": Article(_("Points disconnected, far from the box"), {POINTS: "points, far"}),
    "104": Article(_("Switch blade removed"), {POINTS: "blade"}),
    "105": Article(_("Bolt disconnected"), {BOLT: "bolt, {}"}),
    "106": Article(_("Bolt removed"), {BOLT: "bolt, {}"},
                   (_("Clamp the points in place of the bolt."),)),
    "107": Article(_("Signal disconnected"), _SIGNALS),
    "108": Article(_("Distant signal disconnected"), {DISTANT: "distant"}),
    "109": Article(_("Stop signal disconnected"), {SIGNAL: "stop signal"}),
    "110": Article(_("Points detector out of use"), _all("detector", POINTS, BOLT, EQUIPMENT)),
    "111": Article(_("Block pedal out of use"), _all("block pedal", SIGNAL, EQUIPMENT)),
    "112": Article(_("Route-end pedal out of use"), _all("route pedal", ROUTE, SIGNAL, EQUIPMENT)),
    "113": Article(_("Replacing pedal out of use"), _all("replacing pedal", SIGNAL, EQUIPMENT)),
    "114": Article(_("Signal replacer removed"), _all("replacer", SIGNAL, DISTANT)),
    "115": Article(_("Insulated rail of points out of use"), _all("insulated rail", POINTS, BOLT)),
    "116": Article(_("Arm contact of a distant out of use"), _all("arm contact", DISTANT, SIGNAL)),
    "117": Article(_("Saxby: locking bars or tappets removed"), _VOID),
    "118": Article(_("Saxby: driving tappets removed"), _all("by hand")),
    "119": Article(_("Saxby: a grid removed"), _VOID | _all("by hand", SIGNAL, DISTANT, ROUTE),
                   (_("Work any rotary switch just after reversing, and just before restoring."),)),
    "120": Article(_("Saxby: links between lever and grid removed"), _all("links")),
    "121": Article(_("Saxby: a lever removed"), _BY_ITS_KIND,
                   (_("Set and secure the grid by hand for each position of the lever."),
                    _("Work any electric lock by hand, without the auxiliary key."),
                    *_SEEN, _IN_THE_BOOK),
                   _NO_LEVER | {_REVERSE: _BY_THE_GRID}),
    "122": Article(_("Siemens: pin or shaft of a points or bolt lever removed"), _VOID),
    "123": Article(_("Siemens: pin of a signal lever removed"), _VOID,
                   (_("Work the route handle as usual, to lock the route."),)),
    "124": Article(_("Siemens: a locking bar removed"), _VOID,
                   (_("Fix any contacts of the bar in the position of its handle."),)),
    "125": Article(_("Siemens: a tappet removed"), _VOID),
    "126": Article(_("Siemens: shaft of a signal handle removed"), _VOID),
    "127": Article(_("Siemens: a lever removed"), _BY_ITS_KIND, (*_SEEN, _IN_THE_BOOK),
                   _NO_LEVER | {_REVERSE: _BY_THE_HANDLE}),
    "128": Article(_("Route lock removed"), _all("route lock")),
    "129": Article(_("Lock for an insulated rail removed"), _all("insulated rail", POINTS, BOLT)),
    "130": Article(_("Indicator lock removed"), _all("route lock")),
}
# fmt: on
