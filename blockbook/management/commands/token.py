from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.management import base
from blockbook.people.models import ROLES, Token
from blockbook.people.tokens import issue_token, revoke
from interlock import Role


class Command(base.Command):
    help = "Make an API token and print it as the last line, or list or revoke tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?", help="what the journal will call it")
        what = parser.add_mutually_exclusive_group(required=True)
        for flag, role, words in (
            ("--admin", Role.ADMINISTRATOR, "an administrator's token"),
            ("--read-only", Role.VIEWER, "a token that only reads"),
        ):
            what.add_argument(flag, dest="role", action="store_const", const=role, help=words)
        what.add_argument("--role", choices=list(ROLES), help="needs --line and --post")
        what.add_argument("--revoke", action="store_true", help="revoke the tokens of this name")
        what.add_argument("--list", action="store_true")
        parser.add_argument("--line", help="tie it to this line")
        parser.add_argument("--post", action="append", default=[], help="may be repeated")

    def handle(self, *args: Any, name: str | None, **options: Any) -> None:
        base.migrate()
        if options["list"]:
            for token in Token.objects.filter(revoked_at=None):
                scope = " ".join([token.line_id or "*", *token.posts])
                self.say(f"{token.created_at:%Y-%m-%d}  {token.name}  {token.role}  {scope}")
        elif not name:
            raise CommandError(_("Give the token a name."))
        elif options["revoke"]:
            if not (count := revoke(Token.objects.filter(name=name))):
                raise CommandError(_("No token in use is named “%(name)s”.") % {"name": name})
            self.say(_("Tokens revoked: %(count)d") % {"count": count})
        else:
            line = base.line_named(options["line"]) if options["line"] else None
            secret = issue_token(name, Role(options["role"]), line, options["post"])
            self.say(_("Keep this token safe. It cannot be shown again."))
            self.say(secret)
