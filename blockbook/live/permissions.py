"""Checks which of a line's streams may continue, in at most four queries for all of them."""

from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils import timezone

from blockbook.db.prepared import prepared
from blockbook.live.feed import Feed
from blockbook.people.models import Appointment, Person, Token
from blockbook.people.rights import rights_on

_OF_A_PERSON = "pk", "password", "is_admin", "guest_of"


def still_allowed(line_id: str, feeds: Collection[Feed]) -> set[Feed]:
    """A stream ends when its token is revoked, or its person signs out or loses their role."""
    of_tokens = {feed for feed in feeds if isinstance(feed.caller, Token)}
    return _tokens(line_id, of_tokens) | _people(line_id, {*feeds} - of_tokens)


def _tokens(line_id: str, feeds: set[Feed]) -> set[Feed]:
    if not feeds:
        return set()
    good = set()
    for token in Token.objects.filter(pk__in={feed.caller.pk for feed in feeds}, revoked_at=None):
        with suppress(PermissionDenied):
            rights_on(line_id, token)
            good.add(token.pk)
    return {feed for feed in feeds if feed.caller.pk in good}


@prepared
def _appointed(line_id: str) -> QuerySet[Appointment, tuple[int]]:
    return Appointment.objects.filter(line=line_id).values_list("person")


@lru_cache(maxsize=4096)
def _signed_in(data: str, password: str) -> str | None:
    """Returns the id of the session's person, unless their password has changed since."""
    held = Session(session_data=data).get_decoded()
    good = held.get(HASH_SESSION_KEY) == Person(password=password).get_session_auth_hash()
    return held.get(SESSION_KEY) if good else None


def _people(line_id: str, feeds: set[Feed]) -> set[Feed]:
    """Checks in bulk what `get_user` and `rights_on` would check in three queries a person.

    An entry waits for this check, so it builds no models and verifies each signature only once.
    """
    if not feeds:
        return set()
    appointed = {person for (person,) in _appointed(line_id)}
    people = Person.with_guests.filter(pk__in={feed.caller.pk for feed in feeds}, is_active=True)
    passwords = {
        pk: password
        for pk, password, is_admin, guest_of in people.order_by().values_list(*_OF_A_PERSON)
        if is_admin or pk in appointed or guest_of == line_id
    }
    keys = {feed.session_key for feed in feeds}
    sessions = Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now())
    data = dict(sessions.values_list("pk", "session_data"))
    return {
        feed
        for feed in feeds
        if feed.session_key in data and (pk := feed.caller.pk) in passwords
        if _signed_in(data[feed.session_key], passwords[pk]) == str(pk)
    }
