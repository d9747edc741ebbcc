"""Lists the proof cases. A test checks that they cover every system and kind of track."""

from interlock.model.layout import DOUBLE, SINGLE
from interlock.proof import coupled, frame, series, telephone
from interlock.proof.case import Case

# The slowest come first, because workers take them in this order.
CASES: dict[str, Case] = {
    "coupled": coupled.case(),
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
    "telephone-double": telephone.case(DOUBLE),
    "telephone-single": telephone.case(SINGLE),
}
ON_REQUEST = {f"{name}-stops": series.case(name, posts=4) for name in ("ns-3", "ns-2", "ns-1")}
"""These are too slow to run on every change."""
