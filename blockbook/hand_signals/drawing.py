"""Lays out the drawing of a covering plan, which is not to scale."""

from itertools import groupby
from typing import Any

from blockbook.hand_signals.presenters import plan_shown
from interlock.hand_signals.covering import HIGHER, Plan

MIDDLE, TO_SIGNAL, TO_DETONATORS, BETWEEN_DETONATORS = 200, 92, 156, 12
LINES = {1: 62, 2: 84}


def plan_drawn(plan: Plan) -> dict[str, Any]:
    sides = []
    for side, group in groupby(plan.placings, lambda placing: placing.side):
        signal, *detonators = group
        outwards = 1 if side == HIGHER else -1
        sides.append(
            {
                "higher": side == HIGHER,
                "signal": signal,
                "detonators": detonators,
                "y": LINES[signal.line],
                "x": MIDDLE + outwards * TO_SIGNAL,
                "halfway": MIDDLE + outwards * TO_SIGNAL // 2,
                "detonators_x": [
                    MIDDLE + outwards * (TO_DETONATORS + index * BETWEEN_DETONATORS)
                    for index in range(len(detonators))
                ],
            }
        )
    return plan_shown(plan) | {
        "double": plan.track == "double",
        "sides": sides,
        "blocked": sorted({LINES[placing.line] for placing in plan.placings}),
    }
