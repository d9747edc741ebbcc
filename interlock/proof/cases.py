"""Lists the proof cases. A test checks that they cover every system and kind of track."""

from functools import partial

from interlock.model.layout import DOUBLE, SINGLE
from interlock.proof import composed, frame, series, two_posts
from interlock.proof.case import Case
from interlock.proof.closing import with_closures
from interlock.proof.zugmeldung import ByTrainMessages

INSTRUMENT_PARTS = ("receiver", "sender", "control", "release", "signal_lock")
SHORT = {"departures": False}
_zugmeldung = partial(two_posts.case, "zugmeldung", model=ByTrainMessages)
_zugmeldung_tied = partial(composed.between_two_posts, "zugmeldung", model=ByTrainMessages)

# The slowest come first, because workers take them in this order.
PIECES: dict[str, Case] = {
    "coupled": two_posts.case("coupled"),
    "ns-3": series.case("ns-3", posts=4, stops=False),
    "ns-2": series.case("ns-2", posts=4, stops=False),
    "ns-1": series.case("ns-1", posts=4, stops=False),
    "ns-1-short": series.case("ns-1", posts=3),
    "ns-3-bridge": series.case("ns-3", posts=3, coupling="bridge"),
    "ns-3-fog": series.case("ns-3", posts=3, fog=True),
    "ns-2-split": series.case("ns-2", posts=3, split_button=True),
    "frame-points": frame.case({"1": ("102", "103", "104"), "2": ("103",)}),
    # Art. 103 is not about a bolt, and must be refused there.
    "frame-bolt": frame.case({"1": ("102", "103", "104"), "3": ("103", "105")}),
    "telephone-double": two_posts.case("telephone", DOUBLE),
    "telephone-single": two_posts.case("telephone", SINGLE),
    "zugmeldung-short": _zugmeldung(options=SHORT),
    "zugmeldung-single": _zugmeldung(),
    "zugmeldung-double": _zugmeldung(DOUBLE),
}
"""Each of these proves one block system, or the frame, by itself."""
COMPOSED: dict[str, Case] = {
    "coupled-tied": composed.with_one_number(
        composed.between_two_posts("coupled", works=("102",), faults=composed.FALL_BACK)
    ),
    "coupled-remedies": composed.between_two_posts("coupled", faults=INSTRUMENT_PARTS),
    "ns-2-tied": composed.in_a_series("ns-2", works=("102",), switching=False),
    "ns-2-orders": composed.in_a_series("ns-2", split_button=True),
    "ns-1-orders": composed.in_a_series("ns-1"),
    "ns-3-orders": composed.in_a_series("ns-3", coupling="bridge"),
    "telephone-tied": composed.between_two_posts("telephone", works=("102", "103", "104")),
    "telephone-double-tied": composed.between_two_posts("telephone", DOUBLE),
    "zugmeldung-tied": _zugmeldung_tied(works=("102",)),
    "zugmeldung-short-tied": _zugmeldung_tied(options=SHORT),
    "zugmeldung-double-tied": _zugmeldung_tied(DOUBLE),
}
"""Each of these proves a section together with levers, orders and slips."""
CLOSED: dict[str, Case] = {
    "coupled-closed": with_closures(
        composed.between_two_posts("coupled", faults=INSTRUMENT_PARTS), "renumber", closed_by="p1"
    ),
    "telephone-wrong-line": with_closures(
        composed.between_two_posts("telephone", DOUBLE), "renumber", closed_by="p1"
    ),
    "ns-2-closed": with_closures(
        composed.in_a_series("ns-2", split_button=True), "renumber", closed_by="p1"
    ),
    "ns-1-closed": with_closures(composed.in_a_series("ns-1"), "renumber", closed_by="p3"),
    "ns-3-closed": with_closures(
        composed.in_a_series("ns-3", coupling="bridge"), "renumber", closed_by="p1"
    ),
    "telephone-closed": with_closures(composed.between_two_posts("telephone")),
    "zugmeldung-wrong-line": with_closures(_zugmeldung_tied(DOUBLE), "renumber", closed_by="p1"),
    "zugmeldung-closed": with_closures(_zugmeldung_tied()),
    "zugmeldung-short-closed": with_closures(_zugmeldung_tied(options=SHORT)),
}
"""Each of these proves a section with levers and orders, trains that fail, and a closed track."""
CASES = PIECES | COMPOSED | CLOSED
ON_REQUEST = {f"{name}-stops": series.case(name, posts=4) for name in ("ns-3", "ns-2", "ns-1")}
"""These are too slow to run on every change."""
