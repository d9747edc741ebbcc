"""The block systems. A new one is a module here, a row in this table, and a drawing."""

from typing import Any

from interlock.model.system import System
from interlock.systems.coupled import COUPLED
from interlock.systems.series import NS_1, NS_2, NS_3
from interlock.systems.telephone import TELEPHONE

SYSTEMS: dict[str, System[Any]] = {
    system.name: system for system in (TELEPHONE, COUPLED, NS_1, NS_2, NS_3)
}
