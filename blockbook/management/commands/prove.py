import os
from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.management import base, proof_processes
from blockbook.text.wording import spoken
from interlock.model.fields import unknown
from interlock.proof import CASES, Verdict
from interlock.proof.cases import ON_REQUEST


class Command(base.Command):
    help = "Visit every reachable state of each block system and of a lever frame, and check it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "cases",
            nargs="*",
            metavar="CASE",
            help=f"default: {', '.join(CASES)}. Also: {', '.join(ON_REQUEST)}",
        )
        parser.add_argument(
            "--jobs",
            type=int,
            default=os.cpu_count() or 1,
            help="cases at once; default: one a core",
        )

    def handle(self, *args: Any, cases: list[str], jobs: int, **options: Any) -> None:
        for name in cases:
            if name not in CASES | ON_REQUEST:
                raise unknown("case", name, CASES | ON_REQUEST)
        if jobs < 1:
            raise CommandError(_("--jobs must be at least 1."))
        names = list(dict.fromkeys(cases or CASES))
        results = proof_processes.prove(names, jobs, self._progress)
        proven = {result[0] for result in results if self._report(*result)}
        if broken := [name for name in names if name not in proven]:
            raise CommandError(_("Not proven: %(cases)s.") % {"cases": ", ".join(broken)})

    def _progress(self, name: str, visited: int) -> None:
        self.say(_("%(case)s: %(states)d states so far") % {"case": name, "states": visited})

    def _report(self, name: str, verdict: Verdict, seconds: float) -> bool:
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
            "seconds": seconds,
            "states": verdict.states,
            "machine": verdict.machine_states,
            "attempts": verdict.attempts,
        }
        self.say(text % figures)
        return True
