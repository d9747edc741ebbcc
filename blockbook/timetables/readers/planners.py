"""Recognises a meeting planner's own file, which gives the layout as well as the trains."""

from collections.abc import Sequence

from blockbook.timetables.readers.files import File
from blockbook.timetables.readers.parsed_trains import Reading


def read(files: Sequence[File]) -> Reading | None:
    """Returns None if these are not a planner's files. Raises `Malformed`."""
    return None
