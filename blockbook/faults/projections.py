"""Projects journal entries into the fault register."""

from collections.abc import Iterable

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from blockbook.faults.models import Fault, Kind, State
from blockbook.journal.models import Entry
from blockbook.journal.projection import register_projection
from blockbook.journal.registers import Register
from interlock.engine.fresh_start import FRESH_START
from interlock.engine.meanings import register_step
from interlock.section.faults import REPAIR, REPORT_FAULT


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
        if entry.op == FRESH_START:
            return list(entry.record.event.facts["sections"])
        named = entry.op in (REPORT_FAULT.op, REPAIR.op)
        return [entry.section] if named or register_step(entry.record.event) else []

    def follow(self, entry: Entry) -> Iterable[Fault]:
        facts = entry.record.event.facts
        if entry.op == REPORT_FAULT.op:
            report = self._opened(entry, Kind.REPORT, facts.get("article", ""))
            if facts.get("no_fault"):
                report.state, report.closed_seq = State.NO_FAULT, entry.seq
            yield report
        elif entry.op == REPAIR.op:
            for fault in self.open_on(entry.section):
                if _part(entry) in ("", fault.part):
                    fault.state, fault.closed_seq = State.REPAIRED, entry.seq
                    yield fault
        elif entry.op == FRESH_START:
            for fault in [each for section in facts["sections"] for each in self.open_on(section)]:
                fault.state, fault.closed_seq = State.CLEARED, entry.seq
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
        """Find or open the row in which this entry is a step."""
        if (step := register_step(entry.record.event)) is None:
            return None
        if step.opens:
            fault = self._opened(entry, Kind(step.kind), step.articles[0])
            fault.part = step.part or fault.part
            return fault
        faults = self.open_on(entry.section)[:: 1 if step.oldest else -1]
        return next((f for f in faults if f.kind == step.kind and f.article in step.articles), None)
