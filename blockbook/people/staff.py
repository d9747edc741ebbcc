"""Lists, adds and changes a line's people, for the pages and the API alike."""

from django.db import transaction
from django.db.models import Q, QuerySet

from blockbook.lines.models import Line
from blockbook.people.accounts import deactivated, set_roles
from blockbook.people.models import Invitation, Person
from blockbook.people.rights import Caller
from blockbook.people.staff_forms import NewPersonForm, PersonForm


def people_of(line: Line, administrator: Caller) -> QuerySet[Person]:
    """Those who have lost their last role stay listed, so that they can be deactivated."""
    if administrator.is_admin:
        return Person.objects.all()
    return Person.objects.filter(Q(pk__in=line.appointments.values("person")) | Q(home=line))


def add_person(form: NewPersonForm, line: Line) -> Person:
    """Saves a valid form as an account without a password. Call it inside a transaction."""
    form.instance.home = line
    form.instance.set_unusable_password()
    added: Person = form.save()
    set_roles(added, line, form.cleaned_data["roles"])
    return added


def change_person(form: PersonForm, line: Line, acting: Caller) -> None:
    """Saves a valid form. Call it inside `locked_as_administrator`."""
    person = form.save()
    set_roles(person, line, form.cleaned_data["roles"])
    if not person.is_active:
        Invitation.objects.filter(person=person).delete()
        transaction.on_commit(lambda: deactivated.send(Person, person=person, by=acting.actor))
