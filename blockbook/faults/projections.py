"""Keeping the fault register as the entries say."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from blockbook.faults.models import Fault, Kind, State
from blockbook.journal.models import Entry
from blockbook.journal.projection import register_projection
from blockbook.journal.registers import Register
from interlock.section.faults import REPAIR, REPORT_FAULT

# These are words of the journal, and keep their meaning whatever later rules say.
BREAK_SEAL, UNDERSTOOD = "break_seal", "understood"
GIVING_BACK = "giving back"
TO_TELEPHONE_BLOCK = ("418", "422 a")


def _part(entry: Entry) -> str:
    return str(entry.record.operation.fields.get("part") or "").lower()


@register_projection
class FaultRegister(Register[Fault]):
    model = Fault

    @property
    def name(self) -> str:
        return _("the fault register")

    def rows(self) -> QuerySet[Fault]:
        return self.line.faults.all()

    def sections(self, entry: Entry) -> Iterable[str]:
        named = entry.op in (REPORT_FAULT.op, REPAIR.op, UNDERSTOOD)
        return [entry.section] if named or "remedy" in entry.record.event.facts else []

    def follow(self, entry: Entry) -> Iterable[Fault]:
        facts = entry.record.event.facts
        if entry.op == REPORT_FAULT.op:
            yield self._opened(entry, Kind.REPORT, facts.get("article", ""))
        elif entry.op == REPAIR.op:
            for fault in self.open_on(entry.section):
                if _part(entry) in ("", fault.part):
                    fault.state, fault.closed_seq = State.REPAIRED, entry.seq
                    yield fault
        elif served := self._served_by(entry):
            served.step_seqs.append(entry.seq)
            if facts.get("no_fault"):
                served.state, served.closed_seq = State.NO_FAULT, entry.seq
            yield served

    def _opened(self, entry: Entry, kind: Kind, article: str) -> Fault:
        return Fault(
            line=self.line,
            kind=kind,
            section=entry.section,
            post=entry.post,
            part=_part(entry),
            article=article,
            day=entry.day,
            opened_seq=entry.seq,
        )

    def _served_by(self, entry: Entry) -> Fault | None:
        """The row in which this entry is a step, if any."""
        if remedy := entry.record.event.facts.get("remedy"):
            article = remedy.partition(",")[0]
            if GIVING_BACK in remedy:
                return self._seal_of(entry, article)
            # A section has one remedy at a time, and a report during it falls under art. 418.
            return self._latest(entry, Kind.REPORT, article)
        if entry.op == UNDERSTOOD:
            # The first such report changed to telephone block. Further ones were only entered.
            faults = self.open_on(entry.section)
            return next((fault for fault in faults if fault.article in TO_TELEPHONE_BLOCK), None)
        return None

    def _seal_of(self, entry: Entry, article: str) -> Fault | None:
        """Giving a release back leaves nothing to repair until its seal is broken."""
        if entry.op == BREAK_SEAL:
            return self._opened(entry, Kind.SEAL, article)
        after_the_seal = entry.op in (UNDERSTOOD, "hand_operate", "block_control")
        return self._latest(entry, Kind.SEAL, article) if after_the_seal else None

    def _latest(self, entry: Entry, kind: Kind, article: str) -> Fault | None:
        faults = reversed(self.open_on(entry.section))
        return next((f for f in faults if (f.kind, f.article) == (kind, article)), None)
