"""Tells which jobs are overdue."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from time import monotonic

from django.utils import timezone

from blockbook.background import last_runs
from blockbook.background.jobs import JOBS, Job

GRACE_SECONDS = 60
"""A job may miss a run, and then be this late, so that restarting the worker alerts nobody."""
STARTED = monotonic()


@dataclass(frozen=True)
class Standing:
    job: Job
    age: float | None
    """The seconds since its last run, or None if no run is known."""

    @property
    def _limit(self) -> float:
        return 2 * self.job.every + GRACE_SECONDS

    @property
    def on_time(self) -> bool:
        return self.age is not None and self.age <= self._limit

    @property
    def overdue(self) -> bool:
        """Just after the server's start, a job can be neither on time nor overdue."""
        return not self.on_time and monotonic() - STARTED > self._limit

    @property
    def last_run(self) -> datetime | None:
        return None if self.age is None else timezone.now() - timedelta(seconds=self.age)


def standings() -> list[Standing]:
    ages = last_runs.ages()
    return [
        Standing(job, ages.get(job.name)) for job in sorted(JOBS.values(), key=lambda j: j.every)
    ]
