"""Alerts every line when a background job is overdue. Each server does so without the worker."""

from blockbook.alerts.kinds import JOBS_OVERDUE
from blockbook.alerts.watchdog_alerts import sync_alerts
from blockbook.background.jobs import for_each
from blockbook.background.standing import standings
from blockbook.lines.models import Line
from interlock.model.operation import Alert
from interlock.model.words import gettext_noop as _
from interlock.model.words import say


class Watch:
    def __init__(self) -> None:
        self.suspected = False
        self.alerted: set[str] = set()

    def __call__(self) -> None:
        jobs = standings()
        if any(job.overdue for job in jobs):
            # It takes two looks, so that a laptop's jobs can catch up when it wakes.
            if self.suspected:
                for_each(Line.objects.in_use(), "Alerting to overdue jobs", self._open)
            self.suspected = True
        # Just after a start nothing is overdue, but a job that is known to be late is not well.
        elif {job.on_time for job in jobs if job.age is not None} == {True}:
            self.suspected, self.alerted = False, set()
            alerted = Line.objects.in_use().filter(
                alerts__kind=JOBS_OVERDUE, alerts__closed_at=None
            )
            for_each(alerted, "Ending the alert for overdue jobs", self._close)

    def _open(self, line: Line) -> None:
        """Alerts once, so that a server that alone cannot see Redis does not fight the others."""
        if line.pk not in self.alerted:
            says = say(
                _(
                    "Background work is overdue, so an overdue train may raise no alert. "
                    "Tell the installation’s administrator."
                )
            )
            sync_alerts(line, [JOBS_OVERDUE], lambda line: [Alert(JOBS_OVERDUE, "", "", says)])
            self.alerted.add(line.pk)

    def _close(self, line: Line) -> None:
        sync_alerts(line, [JOBS_OVERDUE], lambda line: [])
