import sys
from argparse import ArgumentParser, BooleanOptionalAction
from getpass import getpass
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.management import CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from blockbook.management import base
from blockbook.people.accounts import deactivated
from blockbook.people.models import ROLES, Person


def _ask_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass(_("Password: "))
    if password != getpass(_("Once more: ")):
        raise CommandError(_("The two passwords differ."))
    return password


class Command(base.Command):
    help = "Add or change a person. A new one's password is asked for, or read from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", help="the full name, as it will stand in the books")
        parser.add_argument("--line", help="set the person's roles on this line; none removes them")
        parser.add_argument("--role", action="append", default=[], choices=list(ROLES))
        parser.add_argument("--password", action="store_true", help="set a new password")
        parser.add_argument("--admin", action=BooleanOptionalAction, help="of every line")
        parser.add_argument("--active", action=BooleanOptionalAction, help="may sign in")

    def handle(self, *args: Any, username: str, role: list[str], **options: Any) -> None:
        base.migrate()
        if role and not options["line"]:
            raise CommandError(_("A role is held on a line. Add --line."))
        line = base.line_named(options["line"]) if options["line"] else None
        person = Person.objects.called(username).first() or Person(username=username)
        for field, option in (("name", "name"), ("is_admin", "admin"), ("is_active", "active")):
            if options[option] is not None:
                setattr(person, field, options[option])
        if person.pk is None or options["password"]:
            validate_password(password := _ask_password(), person)
            person.set_password(password)
        person.full_clean()
        with transaction.atomic():
            person.save()
            if line:
                person.appointments.filter(line=line).delete()
                for name in set(role):
                    person.appointments.create(line=line, role=name)
        if not person.is_active:
            deactivated.send(Person, person=person, by=base.COMMAND_LINE)
        roles = [f"{held.role} ({held.line_id})" for held in person.appointments.all()]
        self.say(f"{person}: {', '.join(sorted(roles)) or _('no roles')}")
