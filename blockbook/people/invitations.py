"""A link by which a person chooses their own password, once."""

import hashlib
import secrets
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _

from blockbook.people.accounts import may_alter
from blockbook.people.models import Invitation, Person

LIFETIME = timedelta(days=7)


def _digest(secret: str, person: Person) -> str:
    # The digest covers the password's hash, so any change of password invalidates the link.
    return hashlib.sha256(f"{secret}:{person.password}".encode()).hexdigest()


def may_invite(issuer: Person, person: Person) -> bool:
    """Nobody invites themselves, so that a screen left signed in cannot give the account away."""
    return issuer != person and person.is_active and may_alter(issuer, person)


def invite(issuer: Person, person: Person) -> str:
    """Returns the path of a new link, which replaces any earlier one."""
    if not may_invite(issuer, person):
        raise PermissionDenied(_("You cannot make a link for this person."))
    secret = secrets.token_urlsafe(24)
    details = {
        "issuer": issuer,
        "digest": _digest(secret, person),
        "expires_at": timezone.now() + LIFETIME,
    }
    Invitation.objects.update_or_create(person=person, defaults=details)
    return reverse("invitation", args=[person.pk, secret])


def is_invited(person: Person, secret: str) -> bool:
    """The issuer's right is checked again: they may have kept the link until it was worth more."""
    invitation = Invitation.objects.filter(person=person, expires_at__gt=timezone.now()).first()
    return (
        invitation is not None
        and constant_time_compare(invitation.digest, _digest(secret, person))
        and may_invite(invitation.issuer, person)
    )
