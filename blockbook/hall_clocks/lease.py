"""Lets one process at a time listen and send, however many run the jobs."""

from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from blockbook.db.prepared import prepared
from blockbook.db.transactions import writing
from blockbook.hall_clocks.models import Lease

TERM = timedelta(seconds=12)


@prepared
def _leases() -> QuerySet[Lease]:
    return Lease.objects.all()


def ended_at() -> datetime | None:
    """Returns the end of the latest lease, which lies in the future while somebody holds it."""
    return next((each.until for each in _leases()), None)


def take(holder: str) -> bool:
    now = timezone.now()
    with writing():
        Lease.objects.get_or_create(pk=1, defaults={"until": now})
        return bool(Lease.objects.filter(until__lte=now).update(holder=holder, until=now + TERM))


def renew(holder: str, term: timedelta = TERM) -> bool:
    """Returns False if another process has taken over. A term of nothing gives the lease up."""
    with writing():
        return bool(Lease.objects.filter(holder=holder).update(until=timezone.now() + term))
