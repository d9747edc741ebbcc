"""Recognises a meeting planner's own file, which gives the layout as well as the trains."""

from collections.abc import Sequence

from blockbook.timetables.readers import fpl, xpln
from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.parsed_trains import Reading
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_SUFFIXES = (".ods", ".fpl", ".xml")
_ONE_AT_A_TIME = _("Upload a planner's file by itself: it holds the whole timetable.")


def read(files: Sequence[File]) -> Reading | None:
    """Returns None if these are not a planner's files. Raises `Malformed`."""
    for file in files:
        # A feed's tables are not unpacked just to be looked at. A lone file may have any name.
        if files[1:] and file.path.suffix.lower() not in _SUFFIXES:
            continue
        raw = file.read()
        if reading := xpln.read(file, raw) or fpl.read(file, raw):
            if files[1:]:
                raise Malformed(file.name, say(_ONE_AT_A_TIME))
            return reading
    return None
