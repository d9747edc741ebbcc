"""The lines and the people that the tests share."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from blockbook.journal.new_lines import open_line
from blockbook.journal.writer import enter
from blockbook.people.models import Person
from blockbook.people.rights import Rights
from interlock import Actor, Role

LINES = Path(__file__).parent / "conformance" / "lines"
PASSWORD = "tail lamp at dusk"
INSTRUCTOR = Rights(Actor("test", "Instructor"), frozenset({Role.ADMINISTRATOR}))


def description(name, **changes):
    return tomllib.loads((LINES / f"{name}.toml").read_text(encoding="utf-8")) | changes


def new_line(name="coupled", *, id="line", kind="training", **changes):
    return open_line(description(name, id=id, kind=kind, **changes), INSTRUCTOR.actor)


def work(line, post, op, rights=INSTRUCTOR, **fields):
    """Make one entry through the write path, and return it, accepted or refused."""
    return enter(line.pk, rights, [{"post": post, "op": op, **fields}]).entries[0]


def new_person(username, line=None, *roles, **details):
    person = Person(username=username, name=username.replace("-", " ").title(), **details)
    person.set_password(PASSWORD)
    person.save()
    for role in roles:
        person.appointments.create(line=line, role=role)
    return person


@dataclass
class Cast:
    """Somebody in each role on one line, and somebody who has no role on it."""

    signaller_1: Person
    signaller_2: Person
    supervisor: Person
    officer: Person
    technician: Person
    viewer: Person
    administrator: Person
    outsider: Person

    @classmethod
    def on(cls, line):
        return cls(
            new_person("signaller-1", line, "signaller"),
            new_person("signaller-2", line, "signaller"),
            new_person("supervisor", line, "supervisor"),
            new_person("officer", line, "officer"),
            new_person("technician", line, "technician"),
            new_person("viewer", line, "viewer"),
            new_person("administrator", is_admin=True),
            new_person("outsider"),
        )
