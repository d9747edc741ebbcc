"""Trains for the register, worked at chosen times."""

import shlex
from datetime import datetime, timedelta

from tests.scenario_words import typed_fields
from tests.supervision.lines import do

DAY = "2024-06-01"


def play(line, start, steps, **given):
    """Take the steps a minute apart, and return the last entry."""
    at = datetime.fromisoformat(f"{start if 'T' in start else f'{DAY}T{start}'}+02:00")
    for minutes, step in enumerate(steps.split(", ")):
        post, op, *words = shlex.split(step)
        entry = do(line, post, op, at + timedelta(minutes=minutes), **given | typed_fields(words))
    return entry


IN = "p1 A, p2 B, p1 C, p2 Cz"
OUT = "p2 D complete=true, p1 Dz"
THROUGH = f"{IN}, {OUT}"
CLOSE = "p1 close_track text=Works., p2 agree_closing"
REOPEN = "p1 reopen_track, p2 agree_reopening"


def passing(*posts):
    steps = "{0} clear_signal, {0} train_passes complete=true, {0} replace_signal, {0} block"
    return ", ".join(map(steps.format, posts))
