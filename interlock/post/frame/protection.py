"""Works out from the route table which levers works protect, and when they may move."""

from collections.abc import Sequence
from dataclasses import replace

from interlock.model.frame_state import AUXILIARY_KEY, COLLAR, PLATE, Protection, Stage, Works
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.kinds import KINDS, On
from interlock.post.frame.route_table import (
    DISTANT,
    NORMAL,
    REVERSE,
    ROUTE,
    SIGNAL,
    Frame,
    leading_over,
    of_kind,
    route,
)

_DEVICES = {
    (COLLAR, False): _("collar"),
    (COLLAR, True): _("sealed collar"),
    (PLATE, False): _("red plate"),
    (PLATE, True): _("sealed red plate"),
}


def _concerned(frame: Frame, lever: str, *kinds: str) -> list[str]:
    """Return the lever if its kind matches, else those that need it (all, for equipment)."""
    if not lever:
        return of_kind(frame, *kinds)
    if frame[lever].kind in kinds:
        return [lever]
    over = leading_over(frame, lever, *kinds)
    if frame[lever].kind in (SIGNAL, DISTANT, ROUTE):
        # A signal that is needed normal is a conflict, not a part of the route.
        return [each for each in over if route(frame, each)[lever] == REVERSE]
    return over


def _routes(frame: Frame, lever: str) -> list[str]:
    signals = _concerned(frame, lever, SIGNAL)
    found = _concerned(frame, lever, ROUTE)
    if lever in signals:
        needed = route(frame, lever)
        found = [each for each in of_kind(frame, ROUTE) if needed.get(each) == REVERSE]
    return found or signals


def protection_for(
    frame: Frame, kind: str, lever: str, flank: Sequence[str]
) -> tuple[Protection, ...]:
    targets = {
        On.ITSELF: [lever] if lever else [],
        On.SIGNALS: _concerned(frame, lever, SIGNAL),
        On.SIGNALS_AND_ROUTES: _concerned(frame, lever, SIGNAL, ROUTE),
        On.ROUTES: _routes(frame, lever),
        On.DISTANTS: _concerned(frame, lever, DISTANT),
        On.FLANK: flank,
        On.KEY: [AUXILIARY_KEY],
    }
    found: dict[str, Protection] = {}
    for on, put in KINDS[kind].puts:
        for target in targets[on]:
            found.setdefault(target, replace(put, lever=target))
    return tuple(found.values())


def device_word(protection: Protection) -> Phrase:
    if protection.device:
        return say(_DEVICES[protection.device, protection.sealed])
    if protection.before or protection.after:
        return say(_("waits for the officer's order"))
    return say(_("held until the route is clear"))


def on_lever(works: Works, lever: str) -> Protection | None:
    return next((each for each in works.protection if each.lever == lever), None)


def _released_by_the_answer(frame: Frame, works: Works, lever: str, to: str) -> bool:
    stage, signal = works.round.stage, works.round.signal
    if lever == works.name:
        # For a bolt, the answer also permits drawing it after the train.
        drawing = KINDS[works.kind].exchange == "bolt" and to == NORMAL
        if drawing and stage in (Stage.RELEASED, Stage.PULLED):
            return True
        return stage is Stage.RELEASED and to == works.round.position
    if stage is not Stage.RELEASED:
        return False
    return lever == signal or (frame[lever].kind, route(frame, signal).get(lever)) == (ROUTE, to)


def lets_move(frame: Frame, works: Works, lever: str, to: str) -> bool:
    protection, kind = on_lever(works, lever), frame[lever].kind
    if protection is None or works.order == lever:
        return True
    if to == NORMAL and kind in (SIGNAL, DISTANT):
        return True  # It may be an emergency.
    if to == NORMAL and kind == ROUTE:
        return not protection.after
    if KINDS[works.kind].exchange:
        return _released_by_the_answer(frame, works, lever, to)
    return not (protection.device or protection.before)


def is_worked_by_hand(protection: Protection) -> bool:
    """Check if an order for this lever means that its points or bolt have already moved."""
    return bool({"ground_set", "bolt_by_hand"} & set(protection.before))


def lever_to_follow(works: Works) -> str:
    """Return the lever, if any, that has yet to follow its points or bolt."""
    protection = on_lever(works, works.order)
    return works.order if protection and is_worked_by_hand(protection) else ""


def checks_due(
    frame: Frame, reversed_levers: Sequence[str], protection: Protection
) -> tuple[str, ...]:
    """Return the checks for the lever's next order. Without any, no order is possible."""
    lever = frame.get(protection.lever)
    if lever is None or (lever.id in reversed_levers and lever.kind in (SIGNAL, ROUTE)):
        return protection.after
    return protection.before
