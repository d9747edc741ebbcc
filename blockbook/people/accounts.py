"""Decides what an administrator may do to somebody's roles and account."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.dispatch import Signal

from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.people.rights import rights_on
from interlock import Role

deactivated = Signal()
"""This is sent with `person`, and the actor `by` whom, once a deactivation is committed."""


def administered_by(person: Person) -> set[str]:
    return set(person.appointments.filter(role=Role.ADMINISTRATOR).values_list("line", flat=True))


def may_alter(administrator: Person, person: Person) -> bool:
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
    administrator: Person, line: Line, person_id: int
) -> Iterator[tuple[Person, Person]]:
    """Reloads and locks both people, so that two administrators cannot dismiss each other."""
    with transaction.atomic():
        both = Person.objects.filter(pk__in=[administrator.pk, person_id])
        people = {each.pk: each for each in both.select_for_update().order_by("pk")}
        acting = people[administrator.pk]
        if not acting.is_active:
            raise PermissionDenied
        rights_on(line.pk, acting).require_administrator()
        yield acting, people[person_id]


def set_roles(person: Person, line: Line, roles: Collection[str]) -> None:
    person.appointments.filter(line=line).exclude(role__in=roles).delete()
    for role in roles:
        person.appointments.get_or_create(line=line, role=role)
