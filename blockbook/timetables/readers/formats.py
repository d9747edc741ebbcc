"""Chooses the reader for an upload, and gathers what it found in each sheet."""

from collections.abc import Sequence
from datetime import date
from itertools import islice

from blockbook.timetables.readers import call_rows, grids, gtfs, limits, notes, planners, weekdays
from blockbook.timetables.readers.feed import find_feed
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.labels import Labels, Matcher
from blockbook.timetables.readers.parsed_trains import Reading, Run
from blockbook.timetables.readers.sheet import Sheet, located
from blockbook.timetables.readers.workbooks import Workbooks
from interlock import Malformed, Phrase
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_SHEETS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_MOST_CELLS_TO_GUESS = 60_000
_NO_TRAINS = _(
    "No trains were found. A sheet has train numbers above its columns and a station before each "
    "row, or the headings Train, Station, Arrival and Departure."
)
_ONE_CALL = _("Train {train} has only one call. Is its number mistyped?")
_PASSED_OVER = _("No trains of this line were found in {name}, so it is passed over.")
_DAYS_BY_NAME = _("The trains of {name} run only on the days that the sheet's name gives.")
_NO_PLACE = _("“{name}” is no post or halt of this line.")
_FIRST_UNUSED = _("Times that belong to no train: {number}. The first is “{value}”, in {place}.")
_HIDDEN = _("{name} has hidden rows or columns, which are passed over.")
_MORE_UNUSED = _("There are more unused times than the {most} that are listed.")


def _grids(sheets: list[Sheet], labels: Labels, found: list[list[Run]]) -> None:
    """Without a line, any list of names and times could be a table, and so must read cleanly."""
    refused = []
    for sheet, runs in zip(sheets, found, strict=True):
        if labels.matcher or not (runs or sheet.problems):
            runs += grids.read(sheet, labels)
            if not labels.matcher and not any(c.isdigit() for run in runs for c in run.number):
                refused.append((sheet, runs))
    if sum(map(len, found)) > sum(len(runs) for _sheet, runs in refused):
        for sheet, runs in refused:
            sheet.problems.clear()
            sheet.fates.clear()
            runs.clear()


def _days_by_name(sheets: list[Sheet]) -> dict[str, weekdays.Days]:
    """Sheets called Saturday and Sunday are for those days. One such name alone may be a title."""
    names = {sheet.name: weekdays.named_by(sheet.title.rpartition(", ")[2]) for sheet in sheets}
    found = {name: days for name, days in names.items() if days}
    return found if len(set(found.values())) > 1 else {}


def _sheets(files: Sequence[File], matcher: Matcher | None) -> Reading:
    files = [file for file in files if file.path.suffix.lower() in _SHEETS] or files
    workbooks, labels = Workbooks(several=len(files) > 1), Labels(matcher)
    sheets: list[Sheet] = []
    problems: list[Phrase] = []
    for file in files:
        try:
            sheets += workbooks.sheets(file)
        except Malformed as error:
            if len(files) == 1 or workbooks.is_full:
                raise
            problems.append(located(error.place, error.cause))
    found = [call_rows.read(sheet, labels) for sheet in sheets]
    _grids(sheets, labels, found)
    is_lost = not any(found) and not any(sheet.problems for sheet in sheets)
    if matcher and is_lost and workbooks.cells <= _MOST_CELLS_TO_GUESS:
        # The importer can then name the stations that match no post.
        _grids(sheets, Labels(None), found)
    problems += (sheet.problems[cell] for sheet in sheets for cell in sorted(sheet.problems))
    limits.refuse(problems)
    reading = Reading(warnings=list(workbooks.warnings))
    named = _days_by_name([sheet for sheet, runs in zip(sheets, found, strict=True) if runs])
    for sheet, runs in zip(sheets, found, strict=True):
        if runs:
            notes.warn(sheet, labels)
        if days := named.get(sheet.name):
            runs[:] = (run._replace(weekdays=run.weekdays or days) for run in runs)
            sheet.warnings.append(say(_DAYS_BY_NAME, name=sheet.name))
        for cell, station in sheet.calls.items():
            if matcher and not matcher(station):
                sheet.pass_over(*cell, say(_NO_PLACE, name=quoted(station.name)))
        reading.runs += runs
        reading.warnings += sheet.warnings
        reading.warnings += (say(_ONE_CALL, train=run.number) for run in runs if not run.stops[1:])
        if sheet.rows and not runs:
            reading.warnings.append(say(_PASSED_OVER, name=sheet.name))
        if sheet.hidden:
            reading.warnings.append(say(_HIDDEN, name=sheet.name))
    unused = (cell for sheet in sheets for cell in sheet.unused())
    reading.unused = list(islice(unused, limits.UNUSED))
    if next(unused, None):
        reading.warnings.insert(0, say(_MORE_UNUSED, most=limits.UNUSED))
    if not reading.runs:
        causes = [say(_NO_TRAINS), *(w for w in reading.warnings if w.text != _PASSED_OVER)]
        for place, value, _why in reading.unused[:1]:
            causes.append(say(_FIRST_UNUSED, number=len(reading.unused), value=value, place=place))
        limits.refuse(causes)
    return reading


def read(
    files: Sequence[File],
    day: date | None,
    matcher: Matcher | None = None,
    until: date | None = None,
) -> Reading:
    """Raises `Malformed`. The days matter only for a feed. A sheet's trains have weekdays."""
    if planned := planners.read(files):
        return planned
    if not (feed := find_feed(files)):
        return _sheets(files, matcher)
    if not (reading := gtfs.read(feed, day, matcher, until)).runs:
        raise Malformed("", say(_("The feed has no trains on any day.")))
    return reading
