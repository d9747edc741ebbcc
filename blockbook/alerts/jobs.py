from django.conf import settings

from blockbook.alerts import escalation, server_clock, watchdog_alerts
from blockbook.background.jobs import job
from blockbook.lines.models import Line


@job("blockbook.alerts.chores.watch_the_lines", every=5)
def watch_the_lines() -> None:
    for line in Line.objects.all():
        watchdog_alerts.watch(line)


@job("blockbook.alerts.chores.escalate", every=15)
def escalate() -> None:
    if settings.EMAIL_URL:
        for line in Line.objects.all():
            escalation.escalate(line)


@job("blockbook.alerts.chores.check_the_server_clock", every=300)
def check_the_server_clock() -> None:
    server_clock.check()
