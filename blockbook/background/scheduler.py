"""The part of `serve` that sees to the jobs: a thread for each."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from blockbook.background.jobs import JOBS, Job, has_broker

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 0.2
"""After a run, so that a stream of entries leads to a few runs and not to one each."""


def _run_here(job: Job, stop: threading.Event) -> None:
    while not stop.is_set():
        job.wanted.clear()
        job.run()
        stop.wait(PAUSE_SECONDS)
        job.wanted.wait(job.every)


def _pass_nudges_on(job: Job, stop: threading.Event) -> None:
    """Beat runs it on time in any case, so a nudge that fails is dropped."""
    from blockbook.background.celery import run_job  # Celery is slow to load, and often unused

    while job.wanted.wait() and not stop.is_set():
        job.wanted.clear()
        try:
            run_job.apply_async((job.name,), expires=job.every)
        except Exception as error:
            logger.warning("The broker did not take %s: %s", job.name, type(error).__name__)
            stop.wait(job.every)
        stop.wait(PAUSE_SECONDS)


@contextmanager
def running_jobs() -> Iterator[None]:
    stop, target = threading.Event(), _pass_nudges_on if has_broker() else _run_here
    threads = [
        threading.Thread(target=target, args=(job, stop), name=name, daemon=True)
        for name, job in JOBS.items()
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for job in JOBS.values():
            job.wanted.set()
        for thread in threads:
            thread.join(1)
