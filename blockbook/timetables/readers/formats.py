from collections.abc import Iterator, Sequence
from datetime import date

from blockbook.timetables.readers import call_rows, grids, gtfs, planners
from blockbook.timetables.readers.feed import find_feed
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.parsed_trains import DAY, HOUR, Reading, Run
from blockbook.timetables.readers.time_parsing import format_time
from blockbook.timetables.readers.workbooks import Workbooks
from interlock import Malformed, Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_EVENING, _NIGHT_ENDS = 20 * HOUR, 3 * HOUR
_SHEETS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_NO_TRAINS = _(
    "No trains were found. A sheet has train numbers above its columns and a station before each "
    "row, or the headings Train, Station, Arrival and Departure."
)
_ONE_CALL = _("Train {train} has only one call. Is its number mistyped?")
_NEXT_DAY = _(
    "Train {train} at {time} follows an evening train, so it is taken to run after midnight."
)


def _night_trains(runs: list[Run], warnings: list[Phrase]) -> Iterator[Run]:
    """A train that starts at 00:05, listed after one at 23:35, starts at 24:05."""
    last_by_day = max(
        (at for at, run in enumerate(runs) if _NIGHT_ENDS <= run.start < DAY), default=0
    )
    before = 0
    for at, run in enumerate(runs):
        if run.start < _NIGHT_ENDS and before >= _EVENING:
            if at < last_by_day:  # It could also be the first train in the other direction.
                warnings.append(say(_NEXT_DAY, train=run.number, time=format_time(run.start)))
            run = run.later(DAY)
        before = run.start
        yield run


def _sheets(files: Sequence[File]) -> Reading:
    reading, workbooks = Reading(), Workbooks()
    for file in [file for file in files if file.path.suffix.lower() in _SHEETS] or files:
        for sheet in workbooks.sheets(file):
            listed = call_rows.read(sheet)
            tables = list(grids.read(sheet, reading.warnings)) if listed is None else [listed]
            for runs in tables:
                reading.runs += _night_trains(runs, reading.warnings)
                reading.warnings += (
                    say(_ONE_CALL, train=r.number) for r in runs if not r.stops[1:]
                )
            if sheet.rows and not any(tables):
                reading.warnings.append(say(_("No trains were found in {name}."), name=sheet.name))
    return reading


def read(files: Sequence[File], day: date | None, until: date | None = None) -> Reading:
    """Raises `Malformed`. The days matter only for a feed, whose other trips are not read."""
    if planned := planners.read(files):
        return planned
    reading = gtfs.read(feed, day, until) if (feed := find_feed(files)) else _sheets(files)
    if not reading.runs:
        raise Malformed("", say(_("The feed has no trains on any day.") if feed else _NO_TRAINS))
    return reading
