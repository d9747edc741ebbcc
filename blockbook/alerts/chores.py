from django.conf import settings

from blockbook.alerts import escalation, server_clock, watchdog_alerts
from blockbook.background.chores import chore
from blockbook.lines.models import Line


@chore(every=5)
def watch_the_lines() -> None:
    for line in Line.objects.all():
        watchdog_alerts.watch(line)


@chore(every=15)
def escalate() -> None:
    if settings.EMAIL_URL:
        for line in Line.objects.all():
            escalation.escalate(line)


@chore(every=300)
def check_the_server_clock() -> None:
    server_clock.check()
