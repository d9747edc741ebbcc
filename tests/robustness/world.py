"""A line with one of everything that an address can name."""

from django.utils import timezone

from blockbook.evidence.jobs import make_checkpoints
from blockbook.people.rights import Rights
from blockbook.people.tokens import issue_token
from blockbook.webhooks.models import Attempt, Outcome
from interlock import Role
from tests.railway import INSTRUCTOR, new_line, new_person, work
from tests.timetables.planning import DAY, store, train

STAFF = Rights(INSTRUCTOR.actor, frozenset(Role), frozenset({"p1", "p2"}))


def furnished(kind):
    """The line, and a real value for each parameter of a path."""
    line = new_line(kind=kind)
    work(line, "p1", "A", STAFF, train="3020")
    order = work(line, "p1", "issue_order", STAFF, form="378", train="3020", text="Cattle.")
    work(line, "p1", "stop_traffic", STAFF, reason="obstruction")
    store(line, train("101", "p1 08:00", "p2 08:10"))
    make_checkpoints()
    issue_token("Spare", Role.VIEWER, line, ())
    endpoint = line.endpoints.create(url="https://receiver.test/", secret="whsec_", cursor=0)
    attempt = Attempt.objects.create(
        endpoint=endpoint,
        number=1,
        at=timezone.now(),
        milliseconds=1,
        outcome=Outcome.TIMEOUT,
        message_id="m",
        type="entry",
        body="{}",
    )
    return line, {
        "line": line.pk,
        "post": "p1",
        "section": "s",
        "seq": order.seq,
        "day": DAY.isoformat(),
        "alert": line.alerts.first().pk,
        "number": line.checkpoints.first().pk,
        "endpoint": endpoint.pk,
        "attempt": attempt.pk,
        "token_id": line.tokens.get().pk,
        "person_id": new_person("colleague", line, "viewer", home=line).pk,
        "mishap": 0,
        "code": "WRONG",
        "token": "spent",
        "secret": "spent",
    }
