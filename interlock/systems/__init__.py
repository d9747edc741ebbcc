"""The block systems. docs/contributing.md lists what a new one needs."""

from typing import Any

from interlock.model.system import System
from interlock.systems.coupled import COUPLED
from interlock.systems.series import NS_1, NS_2, NS_3
from interlock.systems.telephone import TELEPHONE
from interlock.systems.zugmeldung import ZUGMELDUNG

SYSTEMS: dict[str, System[Any]] = {
    system.name: system for system in (TELEPHONE, COUPLED, NS_1, NS_2, NS_3, ZUGMELDUNG)
}
