import secrets
import signal
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.asgi import application
from blockbook.demo.visitor import open_line_for, welcome
from blockbook.management import base
from blockbook.people.links import welcome_path
from blockbook.people.models import Person
from blockbook.server import runner

USUAL_PORT = 8000


class Command(base.Command):
    help = "Serve an invented line on this machine alone. Its data is thrown away afterwards."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, help=f"default: {USUAL_PORT}, or any free one")

    def handle(self, *args: Any, port: int | None, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError(_("The demo runs only on its own settings: use manage.py demo."))
        # Exiting normally on SIGTERM lets the demo delete its data then too.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        base.migrate()
        visitor = Person(username="visitor", name=_("Visitor"), is_admin=True)
        visitor.set_password(password := secrets.token_urlsafe(9))
        visitor.save()
        open_line_for(visitor)
        user_logged_in.connect(welcome)
        try:
            listener = runner.listen(runner.LOOPBACK, USUAL_PORT if port is None else port)
        except CommandError:
            if port is not None:
                raise
            listener = runner.listen(runner.LOOPBACK, 0)
        address = runner.address(listener)
        self.say(_("The demo is at %(address)s/") % {"address": address})
        self.say(_("Sign in as “visitor” with the password %(word)s") % {"word": password})
        self.say(_("or open this link, which signs you in once:"))
        self.say(f"    {address}{welcome_path(visitor)}")
        self.say(_("Ctrl+C stops it."))
        runner.run(application, listener)
