"""Runs the jobs inside a server, each on its own thread, or forwards their nudges to Celery."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from blockbook.background.jobs import JOBS, WATCHES, Job, has_broker

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 0.2
"""A job pauses this long after a run, so that a burst of entries causes only a few runs."""


def _run_here(job: Job, stop: threading.Event) -> None:
    while not stop.is_set():
        job.wanted.clear()
        job.run()
        stop.wait(PAUSE_SECONDS)
        job.wanted.wait(job.every)


def _forward_nudges(job: Job, stop: threading.Event) -> None:
    """Drops a nudge that the broker does not take, because beat queues the job on time anyway."""
    from blockbook.background.celery import run_job  # Celery is slow to load, and often unused

    while job.wanted.wait() and not stop.is_set():
        job.wanted.clear()
        try:
            run_job.apply_async((job.name,))
        except Exception as error:
            logger.warning("The broker did not take %s: %s", job.name, type(error).__name__)
            stop.wait(job.every)
        stop.wait(PAUSE_SECONDS)


@contextmanager
def running_jobs() -> Iterator[None]:
    stop, target = threading.Event(), _forward_nudges if has_broker() else _run_here
    work = [(target, job) for job in JOBS.values()] + [(_run_here, job) for job in WATCHES]
    threads = [
        threading.Thread(target=run, args=(job, stop), name=job.name, daemon=True)
        for run, job in work
    ]
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        stop.set()
        for _run, job in work:
            job.wanted.set()
        for thread in threads:
            thread.join(1)
