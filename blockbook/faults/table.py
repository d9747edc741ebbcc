"""Builds a printable table of the fault register."""

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from blockbook.books.corrections import Corrections
from blockbook.faults.models import Fault, State
from blockbook.faults.presenters import FaultEntryRow, FaultRow
from blockbook.faults.queries import FaultFilter, with_entries
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.printing.table import Cell, Column, Row, Table, within_limit
from interlock.model.clock import time_of_day
from interlock.model.fields import quoted


def _when(row: FaultEntryRow) -> str:
    return f"{row.entry.day} {time_of_day(row.time, row.layout.zone)}"


def _as_of(line: Line, faults: QuerySet[Fault]) -> list[Fault]:
    """Return the faults as of the journal head that is printed in the footer."""
    rows = within_limit(faults.filter(opened_seq__lte=line.seq).order_by("opened_seq"))
    for fault in rows:
        fault.step_seqs = [seq for seq in fault.step_seqs if seq <= line.seq]
        if (fault.closed_seq or 0) > line.seq:
            fault.state, fault.closed_seq = State.OPEN, None
    return with_entries(line, rows)


def _row(row: FaultRow, corrections: Corrections) -> Row:
    fault, report, closing = row.fault, row.report, row.closing
    steps = [
        text
        for step in row.steps
        for text in (
            f"{time_of_day(step.time, step.layout.zone)} {step.entry.wording}",
            *corrections.of(step.entry.seq),
        )
    ]
    of_report = corrections.of(fault.opened_seq)
    of_closing = corrections.of(fault.closed_seq)
    closed, closer = (_when(closing), closing.person) if closing else ("", "")
    repair = closing.entry.wording if closing else ""
    article = fault.article and _("art. %(article)s") % {"article": fault.article}
    return Row.of(
        fault.opened_seq,
        Cell(_when(report), aside=report.person),
        Cell(report.post, aside=row.section),
        Cell(row.part, aside=article),
        Cell(report.entry.wording, of_report),
        "\n".join(steps),
        Cell(fault.get_state_display(), aside=row.out_of_order),
        Cell(repair, of_closing, closed and f"{closed} · {closer}"),
        *(report.person, row.section, fault.article, closed, closer, row.out_of_order),
        *("\n".join([*of_report, *of_closing]), report.entry.hash),
    )


def fault_table(line: Line, found: FaultFilter) -> Table:
    faults, now = _as_of(line, found.qs), line_clock(line)
    corrections = Corrections(line, faults[0].entries if faults else ())
    columns = [
        Column(_("Journal entry"), 16, centred=True),
        Column(_("Reported"), 23),
        Column(_("Post"), 29),
        Column(_("Part"), 25),
        Column(_("Report"), 52),
        Column(_("Steps taken"), 58),
        Column(_("State"), 20),
        Column(_("Repair"), 42),
        *map(Column, (_("Reported by"), _("Section"), _("Article"), _("Closed"), _("Closed by"))),
        *map(Column, (_("Out of order"), _("Corrections"), _("Hash"))),
    ]
    asked = {name: value for name, value in found.form.cleaned_data.items() if value}
    if post := line.layout_ever.posts.get(asked.get("post", "")):
        asked["post"] = post.name
    if "state" in asked:
        asked["state"] = State(asked["state"]).label
    chosen = (f"{found.form[name].label}: {quoted(str(value))}" for name, value in asked.items())
    rows = [_row(FaultRow(fault, line, now), corrections) for fault in faults]
    title = _("Fault register")
    return Table(line, "faults", title, "", columns, rows, " · ".join(chosen), landscape=True)
