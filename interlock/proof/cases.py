"""Everything that is proven. A test holds that each system is here, on each kind of track."""

from interlock.layout import DOUBLE, SINGLE
from interlock.proof import coupled, telephone
from interlock.proof.case import Case

CASES: dict[str, Case] = {
    "telephone-single": telephone.case(SINGLE),
    "telephone-double": telephone.case(DOUBLE),
    "coupled": coupled.case(),
}
