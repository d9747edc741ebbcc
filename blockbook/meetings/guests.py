"""Lets people into a meeting, and out of it."""

import secrets
from itertools import chain, count
from typing import Any

from axes.models import AccessLog
from django.core.exceptions import ValidationError
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.meetings import codes, posts
from blockbook.meetings.models import JoinCode
from blockbook.people.models import Person
from blockbook.people.rights import Rights, rights_on
from interlock import Role
from interlock.post.duty import RELIEVE, SIGN_OFF

MOST_GUESTS = 300


def new_ticket() -> str:
    """A form carries one, so that sending it twice makes one guest."""
    return secrets.token_urlsafe(24)


def _username(line: Line, ticket: str) -> str:
    # No account can have this name, because a colon is not allowed in one.
    digest = salted_hmac(__name__, f"{line.pk} {ticket}", algorithm="sha256").hexdigest()
    return f"guest:{digest[:40]}"


def _unused(line: Line, name: str) -> str:
    """The name of a guest who has left stays taken, because it stands in the books."""
    taken = {each.casefold() for each in line.guests.values_list("name", flat=True)}
    numbered = chain([name], (f"{name} {number}" for number in count(2)))
    return next(each for each in numbered if each.casefold() not in taken)


def _guest(line: Line, name: str, ticket: str) -> Person:
    username = _username(line, ticket or new_ticket())
    if earlier := line.guests.filter(username=username).first():
        return earlier if earlier.is_active else _guest(line, name, "")
    if line.guests.filter(is_active=True).count() >= MOST_GUESTS:
        text = _("This meeting has %(most)d guests, which is the most. Ask the organiser.")
        raise ValidationError(text % {"most": MOST_GUESTS})
    guest = Person(username=username, name=_unused(line, name), guest_of=line)
    guest.set_unusable_password()
    guest.save()
    return guest


def join(
    code: JoinCode,
    person: Person | None,
    post: str,
    *,
    name: str = "",
    ticket: str = "",
    taken_from: str = "",
) -> Person:
    """Puts the person, or else a new guest, on duty. If the post cannot be had, nobody joins."""
    with locked(code.line_id) as line:
        current = codes.find(code.code)
        if current is None or current.has_run_out:
            raise ValidationError(_("This code has run out. Ask the organiser for the new one."))
        if person is None:
            person = _guest(line, name, ticket)
        elif not (person.is_guest or person.is_admin):
            person.appointments.get_or_create(line=line, role=Role.SIGNALLER)
        touch(line)
        posts.move(line, rights_on(line.pk, person), post, taken_from)
    return person


def remove(line: Line, person: Person, by: Rights) -> None:
    """Frees the person's posts. An account loses only its role of signaller on this line."""
    by.require_administrator()
    with locked(line.pk):
        posts.vacate(line.pk, person.actor.id, by, RELIEVE)
        line.guests.filter(pk=person.pk).update(is_active=False)
        line.appointments.filter(person=person, role=Role.SIGNALLER).delete()


def leave(guest: Person) -> None:
    assert guest.guest_of_id, "only a guest leaves"
    with locked(guest.guest_of_id, even_archived=True) as line:
        if not line.archived_at:
            posts.vacate(line.pk, guest.actor.id, rights_on(line.pk, guest), SIGN_OFF)
        line.guests.filter(pk=guest.pk).update(is_active=False)


def on_signing_out(user: object, **kwargs: Any) -> None:
    """A guest cannot sign in again, so their post would stay held for good."""
    if isinstance(user, Person) and user.is_guest:
        leave(user)


def on_deleted(instance: Person, **kwargs: Any) -> None:
    """The log of sign-ins holds a guest's address and browser, and has no key to cascade by."""
    if instance.is_guest:
        AccessLog.objects.filter(username=instance.username).delete()
