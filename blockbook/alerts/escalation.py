"""An alert that nobody acknowledges goes by e-mail to those who answer for the line."""

from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import Q
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from blockbook.alerts.models import Alert
from blockbook.background.jobs import for_each
from blockbook.journal.locks import locked
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.language import offered
from blockbook.people.models import Person
from interlock import Role

RETRY = timedelta(minutes=2)


def recipients(line: Line) -> list[Person]:
    """Returns the station masters with an address, or else a live line's administrators."""
    reachable = Person.objects.filter(is_active=True).exclude(email="")

    def holding(role: Role) -> Q:
        return Q(appointments__line=line, appointments__role=role)

    if (masters := list(reachable.filter(holding(Role.SUPERVISOR)))) or line.layout.training:
        return masters
    return list(reachable.filter(holding(Role.ADMINISTRATOR) | Q(is_admin=True)).distinct())


def _send(line: Line, alerts: list[Alert], person: Person) -> None:
    subject = _("%(line)s: %(alert)s") % {"line": line.name, "alert": alerts[0].title}
    if line.layout.training:
        subject = f"[{_('Model') if line.layout.meeting else _('Training')}] {subject}"
    context = {"line": line, "alerts": alerts, "address": settings.PUBLIC_URL}
    with timezone.override(line.layout.zone):
        body = render_to_string("alerts/escalation.txt", context)
    send_mail(subject, body, None, [person.email])


def escalate(line: Line) -> None:
    """Mails each alert at least once: if a run dies, another retries when its claim expires."""
    before = line_clock(line) - timedelta(minutes=line.layout.limits.escalate_minutes)
    unclaimed = Q(mail_tried_at=None) | Q(mail_tried_at__lt=timezone.now() - RETRY)
    due = line.alerts.open().filter(
        unclaimed, acknowledged_at=None, escalated_at=None, opened_at__lte=before
    )
    if not (due.exists() and (people := recipients(line))):
        return
    with locked(line.pk):
        alerts = list(due.worst_first())
        claimed = line.alerts.filter(pk__in=[alert.pk for alert in alerts])
        claimed.update(mail_tried_at=timezone.now())
    reached = []

    def mail(person: Person) -> None:
        with translation.override(offered(person.language) or settings.LANGUAGE_CODE):
            _send(line, alerts, person)
        reached.append(person)

    for_each(people if alerts else (), f"Mailing the alerts of {line.pk}", mail)
    if reached:
        with locked(line.pk):
            claimed.update(escalated_at=line_clock(line))
