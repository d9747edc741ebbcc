"""Translates the calculators' results for both the pages and the API."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from blockbook.text.wording import spoken
from interlock.hand_signals.codes import INSTRUMENTS, Code, Table
from interlock.hand_signals.covering import DETONATOR, SIGNAL, Plan
from interlock.hand_signals.lookup import instrument_of, sound_in_words
from interlock.hand_signals.vehicles import MARKS, Vehicle


def plan_shown(plan: Plan) -> dict[str, Any]:
    return {
        "km": plan.km,
        "signals": plan.places_of(SIGNAL),
        "detonators": plan.places_of(DETONATOR),
        "placings": [asdict(placing) for placing in plan.placings],
        "rule": spoken(plan.rule),
        "notes": [spoken(note) for note in plan.notes],
    }


def _translate(text: str) -> str:
    # The translation of an empty text is the catalogue's header.
    return _(text) if text else ""


def vehicle_shown(vehicle: Vehicle) -> dict[str, Any]:
    def ends(head: str, tail: str) -> dict[str, str]:
        words = {"head_words": _(MARKS[head]), "tail_words": _(MARKS[tail])}
        return {"head": head, "tail": tail, **words}

    return {
        "vehicle": vehicle.id,
        "name": _(vehicle.name),
        "day": ends(*vehicle.day),
        "night": ends(*vehicle.night),
        "note": _translate(vehicle.note),
        "rule": spoken(vehicle.rule),
    }


def code_shown(table: Table, code: Code) -> dict[str, Any]:
    instrument = instrument_of(table, code)
    return {
        "table": _(table.name),
        "rule": spoken(table.rule),
        **{name: _translate(getattr(code, name)) for name in ("meaning", "day", "night", "note")},
        "sound": code.sound,
        "repeated": code.repeated,
        "sound_words": spoken(sound_in_words(code)),
        "instrument": instrument,
        "instrument_words": _translate(INSTRUMENTS.get(instrument, "")),
    }
