from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from blockbook.asgi import application
from blockbook.management import base
from blockbook.people.first_start import is_first_start, setup_code
from blockbook.server import runner


class Command(base.Command):
    help = "Bring the database up to date, then serve pages, API and live updates."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host",
            default=runner.LOOPBACK,
            help="0.0.0.0 or :: for the local network; default: this machine only",
        )
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        base.migrate()
        listener = runner.listen(host, port)
        address = runner.address(listener)
        self.say(_("Blockbook keeps its data in %(folder)s") % {"folder": settings.DATA})
        if settings.BEHIND_TLS:
            words = {"address": address, "public": settings.PUBLIC_URL}
            self.say(_("Blockbook listens at %(address)s for the proxy of %(public)s/") % words)
        else:
            self.say(_("Blockbook is at %(address)s/") % {"address": address})
            for direction in runner.directions(listener):
                self.say(direction)
        if is_first_start():
            self.ask_for_an_administrator(settings.PUBLIC_URL if settings.BEHIND_TLS else address)
        runner.run(application, listener)

    def ask_for_an_administrator(self, address: str) -> None:
        if settings.BEHIND_TLS and not self.stdout.isatty():
            # A service's output is a log, which is no place for the code.
            self.say(_("There is no administrator yet. To make one, run:"))
            self.say("    blockbook person NAME --admin --password")
        else:
            self.say(_("There is no administrator yet. To become it, open:"))
            self.say(f"    {address}{reverse('setup')}?code={setup_code()}")
