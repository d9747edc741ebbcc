from django.conf import settings

from blockbook.alerts import escalation, overdue_jobs, server_clock, watchdog_alerts
from blockbook.background.jobs import WATCHES, Job, for_each, job
from blockbook.lines.models import Line

WATCHES.append(Job("Watching the jobs", 5, overdue_jobs.Watch()))


@job("blockbook.alerts.chores.watch_the_lines", every=5)
def watch_the_lines() -> None:
    for_each(Line.objects.in_use(), "Running the watchdogs", watchdog_alerts.watch)


@job("blockbook.alerts.chores.escalate", every=15)
def escalate() -> None:
    if settings.EMAIL_URL:
        for_each(Line.objects.in_use(), "Escalating alerts", escalation.escalate)


@job("blockbook.alerts.chores.check_the_server_clock", every=300)
def check_the_server_clock() -> None:
    server_clock.check()
