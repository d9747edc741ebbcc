"""Checks which of a line's streams may continue, in at most four queries for all of them."""

from collections.abc import Collection
from contextlib import suppress

from django.contrib.auth import HASH_SESSION_KEY, SESSION_KEY
from django.contrib.sessions.models import Session
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from blockbook.live.feed import Feed
from blockbook.people.models import Appointment, Person, Token
from blockbook.people.rights import rights_on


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


def _people(line_id: str, feeds: set[Feed]) -> set[Feed]:
    """Checks in bulk what `get_user` and `rights_on` would check in three queries a person."""
    if not feeds:
        return set()
    appointed = set(Appointment.objects.filter(line=line_id).values_list("person", flat=True))
    people = Person.with_guests.filter(pk__in={feed.caller.pk for feed in feeds}, is_active=True)
    appointed |= {p.pk for p in people if p.guest_of_id == line_id}
    # The hash changes with the password, which ends the person's other sessions.
    hashes = {
        str(p.pk): p.get_session_auth_hash() for p in people if p.is_admin or p.pk in appointed
    }
    keys, good = {feed.session_key for feed in feeds}, set()
    for session in Session.objects.filter(pk__in=keys, expire_date__gt=timezone.now()):
        held = session.get_decoded()
        person = held.get(SESSION_KEY)
        if person in hashes and hashes[person] == held.get(HASH_SESSION_KEY):
            good.add((session.pk, person))
    return {feed for feed in feeds if (feed.session_key, str(feed.caller.pk)) in good}
