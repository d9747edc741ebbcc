"""Reads the workbook of XPLN, the usual planner at FREMO meetings. Its columns are fixed."""

import re
from collections.abc import Iterable

from blockbook.timetables.readers import files, limits, ods_stream, time_parsing
from blockbook.timetables.readers.csv_rows import Row
from blockbook.timetables.readers.parsed_trains import DAY, HOUR, Reading, Run, Station, stop_at
from blockbook.timetables.readers.planned_files import (
    LONGEST_REMARK,
    LONGEST_TRACK,
    MOST_STATIONS,
    NOT_A_TIME,
    TOO_MANY_STATIONS,
    Findings,
    distinct_names,
    name_in,
    number_in,
    words,
)
from blockbook.timetables.readers.xml_stream import MOST_TAGS, TOO_MANY_TAGS
from interlock import Malformed, Phrase
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

UNPACKED = 150 * limits.MB
"""Nearly all of a workbook is undo sheets, which are skipped."""
SHEETS_UNPACKED = 20 * limits.MB
STATIONS, ROUTES, TRAINS = SHEETS = ("StationTrack", "Routes", "Trains")
A, B, C, D, E, F, G, H, KIND, J, K = COLUMNS = range(11)

_DURATION = re.compile(r"P(?:(\d)D)?T(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,6}(?:\.\d+)?)S)?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:T(\d\d):(\d\d):(\d\d(?:\.\d+)?))?")
_NO_STATION = _("“{value}” is not a station of the sheet StationTrack.")


def _seconds(value: str) -> int | None:
    """A spreadsheet turns some times into dates, whose day means nothing."""
    if found := _DURATION.fullmatch(value) or _DATE.fullmatch(value):
        parts = zip(found.groups()[::-1], (1, 60, HOUR, DAY), strict=False)
        seconds = round(sum(float(part or 0) * unit for part, unit in parts))
        return seconds if seconds < 2 * DAY else None
    if (number := number_in(value)) is not None and 0 <= number < 1:
        return round(number * DAY)
    return time_parsing.seconds(value[:40])


def _at(sheet: str, row: Row, column: int, cause: Phrase) -> Phrase:
    text = _("Sheet {sheet}, cell {cell}: {cause}")
    return say(text, sheet=sheet, cell=f"{chr(ord('A') + column)}{row[0]}", cause=cause)


class _Workbook:
    def __init__(self, file: files.File) -> None:
        self.found = Findings(file)
        self.stations: dict[str, Station] = {}
        self.any_case: dict[str, Station] = {}

    def _station(self, text: str) -> Station | None:
        key = name_in(text)
        return self.stations.get(key) or self.any_case.get(key.casefold())

    def read_stations(self, rows: Iterable[Row]) -> None:
        """Column H names each station's owner, a private person, and is never read."""
        names: dict[str, str] = {}
        for _number, cells in rows:
            if cells[F].lower() == "station" and (signature := name_in(cells[A])):
                names.setdefault(signature, name_in(cells[E]) or signature)
                limits.at_most(len(names), MOST_STATIONS, TOO_MANY_STATIONS, self.found.file.name)
        self.stations = {key: Station(name, (key,)) for key, name in distinct_names(names).items()}
        self.any_case = {key.casefold(): station for key, station in self.stations.items()}

    def read_routes(self, rows: Iterable[Row]) -> None:
        for row in rows:
            cells = row[1]
            start, end = self._station(cells[C]), self._station(cells[E])
            if start and end:
                self.found.stretch(start, end, (number_in(cells[D]), number_in(cells[F])), cells[H])
            elif (start or end) and cells[column := E if start else C]:
                cause = say(_NO_STATION, value=quoted(cells[column]))
                self.found.warn(_at(ROUTES, row, column, cause))

    def _time(self, row: Row, column: int) -> int | None:
        value = row[1][column]
        if (time := _seconds(value)) is None and not time_parsing.is_no_call(value):
            self.found.problem(_at(TRAINS, row, column, say(NOT_A_TIME, value=quoted(value))))
        return time

    def _read_call(self, row: Row) -> None:
        cells = row[1]
        arrival, departure = self._time(row, E), self._time(row, F)
        if not self.found.reading.runs:
            cause = say(_("This call comes before the first train."))
            self.found.problem(_at(TRAINS, row, KIND, cause))
        elif not (station := self._station(cells[C])):
            self.found.problem(_at(TRAINS, row, C, say(_NO_STATION, value=quoted(cells[C]))))
        else:
            track, remark = words(cells[D], LONGEST_TRACK), words(cells[K], LONGEST_REMARK)
            for stop in stop_at(station, arrival, departure):
                waits = stop.arrival != stop.departure
                self.found.call(stop._replace(stops=waits, track=track, remark=remark))

    def read_trains(self, rows: Iterable[Row]) -> None:
        for row in rows:
            cells = row[1]
            if (kind := cells[KIND].lower()) == "traindef":
                name = name_in(cells[J])
                if not (number := name_in(cells[A]) or name):
                    self.found.problem(
                        _at(TRAINS, row, A, say(_("The train's number is missing.")))
                    )
                self.found.train(Run(number, [], name, words(cells[K], LONGEST_REMARK)))
            elif kind == "timetable":
                self._read_call(row)


def read(file: files.File, raw: bytes) -> Reading | None:
    """Returns None for any other file, and for any other workbook."""
    if not files.is_zip(raw):
        return None
    archive = files.open_zip(file.name, raw)
    if ods_stream.CONTENT not in archive.namelist():
        return None
    limits.check_unpacked(archive.getinfo(ods_stream.CONTENT).file_size, UNPACKED, file.name)
    sheets = ods_stream.cut_out(file.name, archive, [*map(str.lower, SHEETS)], SHEETS_UNPACKED)
    if STATIONS.lower() not in sheets or len(sheets) == 1:
        return None
    tags = sum(sheet.count(b"<") for sheet in sheets.values())
    limits.at_most(tags, MOST_TAGS, TOO_MANY_TAGS, file.name)
    book = _Workbook(file)
    readers = book.read_stations, book.read_routes, book.read_trains
    for title, take in zip(SHEETS, readers, strict=True):
        if title.lower() not in sheets:
            cause = _("This XPLN workbook has no sheet {sheet}.")
            raise Malformed(file.name, say(cause, sheet=title))
        take(ods_stream.rows(f"{file.name}, {title}", sheets[title.lower()], len(COLUMNS)))
    return book.found.finished("", book.stations.values())
