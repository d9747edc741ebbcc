from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from blockbook.asgi import application
from blockbook.management import base
from blockbook.people.first_start import is_first_start, setup_path
from blockbook.server import runner


class Command(base.Command):
    help = "Bring the database up to date, then serve pages, API and live updates."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host",
            help="0.0.0.0 or :: for the local network; default: this machine only, "
            "unless the administrator lets phones join",
        )
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, host: str | None, port: int, **options: Any) -> None:
        base.migrate()
        for_phones = host is None and not (settings.PUBLIC_URL or settings.PROXIES)
        listener = runner.listen(runner.LOOPBACK if host is None else host, port)
        address = runner.address(listener)
        self.say(_("Blockbook keeps its data in %(folder)s") % {"folder": settings.DATA})
        if settings.BEHIND_TLS:
            words = {"address": address, "public": settings.PUBLIC_URL}
            self.say(_("Blockbook listens at %(address)s for the proxy of %(public)s/") % words)
        else:
            self.say(_("Blockbook is at %(address)s/") % {"address": address})
            for direction in runner.directions(listener, for_phones=for_phones):
                self.say(direction)
        site = settings.PUBLIC_URL if settings.BEHIND_TLS else address
        if first_start := is_first_start():
            self.ask_for_an_administrator(site)
        self.listening_at(site + (setup_path() if first_start else "/"))
        runner.run(application, listener, for_phones=for_phones)

    def listening_at(self, first_page: str) -> None:
        """`start` opens the page here. A request waits in the socket until the server runs."""

    def ask_for_an_administrator(self, address: str) -> None:
        if settings.BEHIND_TLS and not self.stdout.isatty():
            # A service's output is a log, which is no place for the code.
            self.say(_("There is no administrator yet. To make one, run:"))
            self.say("    blockbook person NAME --admin --password")
        else:
            self.say(_("There is no administrator yet. To become it, open:"))
            self.say(f"    {address}{setup_path()}")
