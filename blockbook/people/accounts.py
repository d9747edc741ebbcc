"""Decides what an administrator may do to somebody's roles and account."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import TypeVar, cast

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.dispatch import Signal

from blockbook.lines.models import Line
from blockbook.people.models import Person, Token
from blockbook.people.rights import Caller, rights_on
from interlock import Role

Acting = TypeVar("Acting", bound=Caller)

deactivated = Signal()
"""This is sent with `person`, and the actor `by` whom, once a deactivation is committed."""


def administered_by(caller: Caller) -> set[str]:
    if isinstance(caller, Token):
        return {caller.line_id} if caller.line_id and caller.role == Role.ADMINISTRATOR else set()
    return set(caller.appointments.filter(role=Role.ADMINISTRATOR).values_list("line", flat=True))


def may_alter(administrator: Caller, person: Person) -> bool:
    """Whoever makes a link can become that person, so it must gain them nothing.

    Roles alone would not do: an administrator could give a role to somebody who has left another
    line, and then own the name under which that line's books were written.
    """
    if not administrator.is_active:
        return False
    if administrator.is_admin:
        return True
    lines = {person.home_id, *person.appointments.values_list("line", flat=True)}
    return not person.is_admin and lines <= administered_by(administrator)


@contextmanager
def locked_as_administrator(
    administrator: Acting, line: Line, person_id: int
) -> Iterator[tuple[Acting, Person]]:
    """Reloads and locks both people, so that two administrators cannot dismiss each other."""
    with transaction.atomic():
        is_person = isinstance(administrator, Person)
        both = Person.objects.filter(pk__in=[administrator.pk if is_person else None, person_id])
        people = {each.pk: each for each in both.select_for_update().order_by("pk")}
        acting = cast(Acting, people[administrator.pk]) if is_person else administrator
        if not acting.is_active:
            raise PermissionDenied
        rights_on(line.pk, acting).require_administrator()
        yield acting, people[person_id]


def set_roles(person: Person, line: Line, roles: Collection[str]) -> None:
    person.appointments.filter(line=line).exclude(role__in=roles).delete()
    for role in roles:
        person.appointments.get_or_create(line=line, role=role)
