from argparse import ArgumentParser
from time import monotonic
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.management import base
from blockbook.wording import spoken
from interlock.fields import unknown
from interlock.proof import CASES, explore


class Command(base.Command):
    help = "Visit every reachable state of each block system, and check it against the trains."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "cases", nargs="*", metavar="CASE", help=f"{', '.join(CASES)}; default: all"
        )

    def handle(self, *args: Any, cases: list[str], **options: Any) -> None:
        for name in cases:
            if name not in CASES:
                raise unknown("case", name, CASES)
        if broken := [name for name in cases or CASES if not self._prove(name)]:
            raise CommandError(_("Not proven: %(cases)s.") % {"cases": ", ".join(broken)})

    def _prove(self, name: str) -> bool:
        def progress(visited: int) -> None:
            self.say(_("%(case)s: %(states)d states so far") % {"case": name, "states": visited})

        started = monotonic()
        verdict = explore(CASES[name], progress)
        if found := verdict.counter_example:
            words = {"case": name, "breach": spoken(found.breach)}
            self.say(_("%(case)s: %(breach)s The shortest way there:") % words)
            for line in found.sequence:
                self.say(f"    {line}")
            return False
        text = _(
            "%(case)s: proven in %(seconds).1f s. %(states)d states, %(machine)d of the machine "
            "alone, %(attempts)d operations tried in each."
        )
        figures = {
            "case": name,
            "seconds": monotonic() - started,
            "states": verdict.states,
            "machine": verdict.machine_states,
            "attempts": verdict.attempts,
        }
        self.say(text % figures)
        return True
