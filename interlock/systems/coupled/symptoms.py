"""Describes what a signaller notices of each fault, so that an instructor can stage it."""

from interlock.model.system import Symptom
from interlock.model.words import gettext_noop as _
from interlock.systems.coupled.fault_table import FAULTS, Fault, fault_for
from interlock.systems.coupled.instruments import CoupledState
from interlock.systems.coupled.steps import OPEN_BLOCK_SIGNAL, TRIP_RELEASE

_LEVER_LOCKED = _("The lever of the block signal is locked, and will not move.")
_BESIDE_THE_WINDOW = {
    "406": {"felt": _LEVER_LOCKED},
    "419 b": {"felt": _LEVER_LOCKED, "jams": OPEN_BLOCK_SIGNAL.op},
    "420 a": {"ended_by": OPEN_BLOCK_SIGNAL.op},
    "422 b": {"felt": _("The trip lock does not trip."), "jams": TRIP_RELEASE.op},
}


def _symptom(fault: Fault) -> Symptom[CoupledState]:
    return Symptom(
        fault.article,
        fault.part,
        fault.moment.words,
        lambda section, state, post: fault_for(section, state, post, fault.part) is fault,
        fault.shows and fault.shows.value,
        **_BESIDE_THE_WINDOW.get(fault.article, {}),
    )


SYMPTOMS = tuple(map(_symptom, FAULTS))
