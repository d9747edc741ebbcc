from datetime import datetime, timedelta
from typing import Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from interlock.section.faults import SEAL_BROKEN


class State(models.TextChoices):
    OPEN = "open", _("Open")
    REPAIRED = "repaired", _("Repaired")
    NO_FAULT = "no_fault", _("No fault")
    CLEARED = "cleared", _("Cleared by a fresh start")


class Kind(models.TextChoices):
    REPORT = "report", _("Fault report")
    SEAL = "seal", _("Seal broken to give a release back")
    CLOSING = "closing", _("Seal broken to close the track")


class Faults(models.QuerySet["Fault"]):
    def open(self) -> Self:
        return self.filter(closed_seq=None)


class Fault(models.Model):
    """A fault report, or a seal broken without one. The text is stored only in the journal."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="faults", db_index=False)
    kind = models.CharField(max_length=8, choices=Kind)
    section = models.CharField(max_length=64)
    post = models.CharField(max_length=64)
    part = models.CharField(max_length=120, blank=True)
    article = models.CharField(max_length=20, blank=True)
    day = models.DateField()
    state = models.CharField(max_length=8, choices=State, default=State.OPEN)
    opened_seq = models.PositiveBigIntegerField()
    step_seqs = models.JSONField(default=list, help_text="The entries of its remedy.")
    closed_seq = models.PositiveBigIntegerField(null=True)

    objects = Faults.as_manager()

    entries: dict[int, Entry]
    """`queries.with_entries` loads these, keyed by seq, for many rows at once."""

    class Meta:
        ordering = ["opened_seq"]
        constraints = [
            models.UniqueConstraint(fields=["line", "opened_seq"], name="one_fault_an_entry")
        ]
        indexes = [models.Index(fields=["line", "closed_seq", "section"], name="open_faults")]

    def __str__(self) -> str:
        return f"{self.line_id} #{self.opened_seq} {self.part}"

    @property
    def report(self) -> Entry:
        return self.entries[self.opened_seq]

    @property
    def steps(self) -> list[Entry]:
        return [self.entries[seq] for seq in self.step_seqs]

    @property
    def seals(self) -> list[Entry]:
        return [s for s in self.steps if any(a.kind == SEAL_BROKEN for a in s.record.event.alerts)]

    @property
    def closing(self) -> Entry | None:
        return None if self.closed_seq is None else self.entries[self.closed_seq]

    @property
    def repair(self) -> Entry | None:
        return self.closing if self.state == State.REPAIRED else None

    def out_of_order(self, now: datetime) -> timedelta | None:
        """Return the written time from report to repair (or `now`), or None if none is due."""
        if self.state in (State.NO_FAULT, State.CLEARED):
            return None
        until = self.repair.record.operation.time if self.repair else now
        # Two posts' clocks may disagree by more than a quick repair takes.
        return max(until - self.report.record.operation.time, timedelta())
