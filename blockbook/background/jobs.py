"""Jobs are functions that an app declares in its module `jobs`, to be run at an interval.

A job finds its pending work in the database. So a run may be missed, repeated, or overlap another,
and nothing is lost while the broker or the worker is down.
"""

import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeVar

from django.conf import settings
from django.db import Error, close_old_connections
from django.db.models import Model

from blockbook.background import last_runs

logger = logging.getLogger(__name__)

Row = TypeVar("Row", bound=Model)


@contextmanager
def logging_failure(task: str) -> Iterator[None]:
    """Logs an error in place of raising it. The work stays pending, so a later run retries it."""
    try:
        yield
    except (Error, OSError) as error:
        # The database, the disk or the network is at fault, so a traceback would add nothing.
        logger.warning("%s failed, and will try again: %s", task, error)
    except Exception:
        logger.exception("%s failed, and will try again", task)


def for_each(rows: Iterable[Row], task: str, function: Callable[[Row], object]) -> None:
    """Calls the function with each row. A failure is logged, and never stops the loop."""
    for row in rows:
        # The log has the key, because `str(row)` may read the very data that is damaged.
        with logging_failure(f"{task} for {row._meta.label} {row.pk}"):
            function(row)


@dataclass(frozen=True)
class Job:
    name: str
    every: float
    function: Callable[[], object]
    wanted: threading.Event = field(default_factory=threading.Event)

    def __call__(self) -> None:
        self.function()

    def run(self) -> None:
        with logging_failure(self.name):
            self()
            if self.name in JOBS:
                last_runs.note(self.name)
        close_old_connections()


JOBS: dict[str, Job] = {}
WATCHES: list[Job] = []
"""These watch the jobs, so every server runs them itself, with or without a broker."""


def job(name: str, *, every: float) -> Callable[[Callable[[], object]], Job]:
    """Declares a job that runs `every` so many seconds.

    Queued Celery tasks refer to the job by `name`, so a released name must never change. It is no
    module path, even where it looks like one.
    """

    def declare(function: Callable[[], object]) -> Job:
        JOBS[name] = Job(name, every, function)
        return JOBS[name]

    return declare


def nudge(job: Job) -> None:
    """Asks for a run soon, without waiting. It has an effect only in a process that serves."""
    job.wanted.set()


def has_broker() -> bool:
    return bool(settings.REDIS_URL)
