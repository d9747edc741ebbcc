"""Works out what a pasted list would do to a line's people, and then does it."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import count

from django.utils.text import slugify
from django.utils.translation import gettext as _

from blockbook.lines.models import Line
from blockbook.people import invitations
from blockbook.people.models import ROLES, Person
from blockbook.people.staff_lists import Listed, folded


@dataclass
class Planned:
    person: Person
    """A new person is not saved yet."""
    roles: set[str]
    """These are added to any that the person has."""
    gets_link: bool
    repeated: bool = False

    @property
    def role_names(self) -> list[str]:
        return [str(name) for role, name in ROLES.items() if role in self.roles]


@dataclass
class Plan:
    people: list[Planned] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def digest(self) -> str:
        """Ties the confirmation to the preview that was shown."""
        rows = [
            (p.person.pk, p.person.username, p.person.name, p.person.email, sorted(p.roles))
            for p in self.people
        ]
        return hashlib.sha256(repr(rows).encode()).hexdigest()


def _is_meant(listed: Listed, person: Person) -> bool:
    """A family may share an address, and two people a name, so neither alone settles it."""
    email, theirs = listed.email.casefold(), person.email.casefold()
    if not listed.name:
        return email == theirs
    if email and theirs and email != theirs:
        return False
    if email and theirs and not person.name:
        return True
    words = sorted(map(folded, listed.name.split()))
    same_name = words == sorted(map(folded, person.name.split()))
    return same_name or listed.name.casefold() == person.username.casefold()


def _username(listed: Listed, taken: set[str]) -> str:
    source = (listed.name or listed.email.partition("@")[0]).casefold().replace(".", " ")
    plain = slugify(source) or slugify(source, allow_unicode=True) or "person"
    stem = Person.normalize_username(plain.replace("-", "."))[:50]
    names = (f"{stem}{number if number > 1 else ''}" for number in count(1))
    taken.add(name := next(name for name in names if name not in taken))
    return name


def plan(
    listed: Iterable[Listed],
    usual_roles: Collection[str],
    line: Line,
    acting: Person,
    known: Collection[Person],
) -> Plan:
    """`known` has the people whom this administrator may see. Nobody else is ever matched."""
    taken = {name.lower() for name in Person._base_manager.values_list("username", flat=True)}
    appointed = set(line.appointments.values_list("person", flat=True))
    made = Plan()
    for each in listed:
        problems = list(each.problems)
        earlier = [planned for planned in made.people if _is_meant(each, planned.person)]
        matches = [person for person in known if _is_meant(each, person)]
        words = {"name": each.name or each.email}
        if len(matches) > 1 or len(earlier) > 1:
            problems.append(
                _("%(name)s could be several people. Give both name and address.") % words
            )
        elif matches and not matches[0].is_active:
            problems.append(_("%(name)s has an account that is deactivated.") % words)
        if problems:
            where = _("Line %(number)d of the list: %(problem)s")
            made.problems += [where % {"number": each.line, "problem": p} for p in problems]
        elif earlier:
            earlier[0].roles |= each.roles
            earlier[0].repeated = True
            if not (person := earlier[0].person).pk:
                person.name, person.email = person.name or each.name, person.email or each.email
        elif matches:
            person = matches[0]
            link = not person.has_usable_password() and invitations.may_invite(acting, person)
            usual = () if person.pk in appointed else usual_roles
            made.people.append(Planned(person, {*(each.roles or usual)}, link))
        else:
            name, username = each.name, _username(each, taken)
            person = Person(username=username, name=name, email=each.email, home=line)
            made.people.append(Planned(person, {*(each.roles or usual_roles)}, gets_link=True))
    return made


def carry_out(made: Plan, line: Line, acting: Person) -> list[tuple[Planned, str]]:
    """Returns those who get a link, each with its path. Call it inside a transaction."""
    for planned in made.people:
        if not planned.person.pk:
            planned.person.set_unusable_password()
            planned.person.save()
        for role in planned.roles:
            planned.person.appointments.get_or_create(line=line, role=role)
    return [(p, invitations.invite(acting, p.person)) for p in made.people if p.gets_link]
