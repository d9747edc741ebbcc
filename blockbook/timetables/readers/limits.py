"""Each import limit is checked before the work that it bounds."""

from collections.abc import Sequence

from blockbook.timetables.readers.parsed_trains import Problems
from interlock import Malformed, Phrase
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MB = 2**20
UPLOAD = 25 * MB
FEED_UNPACKED = 150 * MB
SHEETS_UNPACKED = 20 * MB
FILES = 1000
FEED_ROWS = 2_000_000
FEED_CELLS = 25_000_000
SHEET_ROWS = 50_000
SHEET_CELLS = 500_000
XML_TAGS = 2_000_000
LONGEST_ROW = 100_000
STATIONS = 10_000
TRAINS = 2000
CALLS = 50_000
TABLES = 200
PROBLEMS = 100
UNUSED = 1000

ROWS = _("There are more than {most} rows.")
CELLS = _("There are more than {most} cells.")
TOO_MANY_TABLES = _("There are more than {most} tables in one sheet.")


def at_most(count: int, most: int, cause: str, place: str = "") -> None:
    if count > most:
        raise Malformed(place, say(cause, most=most))


def refuse(causes: Sequence[Phrase]) -> None:
    """Raises `Problems` if there are any."""
    if causes:
        more = say(_("There are more problems than these {most}."), most=PROBLEMS)
        raise Problems([*causes[:PROBLEMS], more] if causes[PROBLEMS:] else causes)


def check_upload(size: int) -> None:
    if size > UPLOAD:
        raise Malformed("", say(_("A timetable may be at most {most} MB."), most=UPLOAD // MB))


def check_unpacked(size: int, most: int, place: str = "") -> None:
    if size > most:
        raise Malformed(place, say(_("Unpacked, this may be at most {most} MB."), most=most // MB))
