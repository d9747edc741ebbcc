"""The part of `serve` that sees to the chores: a thread for each."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from blockbook.background.chores import CHORES, Chore, has_broker

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 0.2
"""After a run, so that a stream of entries leads to a few runs and not to one each."""


def _run_here(chore: Chore, stop: threading.Event) -> None:
    while not stop.is_set():
        chore.wanted.clear()
        chore.run()
        stop.wait(PAUSE_SECONDS)
        chore.wanted.wait(chore.every)


def _pass_nudges_on(chore: Chore, stop: threading.Event) -> None:
    """Beat runs it on time in any case, so a nudge that fails is dropped."""
    from blockbook.background.celery import run_chore  # Celery is slow to load, and often unused

    while chore.wanted.wait() and not stop.is_set():
        chore.wanted.clear()
        try:
            run_chore.apply_async((chore.name,), expires=chore.every)
        except Exception as error:
            logger.warning("The broker did not take %s: %s", chore.name, type(error).__name__)
            stop.wait(chore.every)
        stop.wait(PAUSE_SECONDS)


@contextmanager
def seeing_to_chores() -> Iterator[None]:
    stop, target = threading.Event(), _pass_nudges_on if has_broker() else _run_here
    threads = [
        threading.Thread(target=target, args=(chore, stop), name=name, daemon=True)
        for name, chore in CHORES.items()
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for chore in CHORES.values():
            chore.wanted.set()
        for thread in threads:
            thread.join(1)
