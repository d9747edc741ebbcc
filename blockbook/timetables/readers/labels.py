"""Tells which cells name a station."""

import re
from collections.abc import Callable

from blockbook.timetables.readers import weekdays
from blockbook.timetables.readers.headings import meaning, without_mark
from blockbook.timetables.readers.parsed_trains import Station, folded
from blockbook.timetables.readers.time_parsing import (
    half_of_day,
    is_no_call,
    is_plainly_a_time,
    without_footnote,
    written,
)

Matcher = Callable[[Station], str | None]
"""Gives a key for a station of the line, and None for any other."""


class Labels:
    """Without a line to match, any word that is not a heading may be a station."""

    def __init__(self, matcher: Matcher | None) -> None:
        self.matcher = matcher
        self._places: dict[str, str | None] = {}

    def _match(self, name: str) -> str | None:
        if self.matcher:
            return self.matcher(Station(name))
        if is_no_call(name) or written(name) or not re.search(r"[^\W\d]", name):
            return None
        known = (meaning(name) and name[1:]) or (
            not re.search(r"\d", name) and weekdays.names_days(name)
        )
        return None if known or half_of_day(name) is not None else folded(name)

    def split(self, label: str) -> tuple[str, str]:
        """Returns the name and its mark. A post of the line keeps a name that ends like a mark."""
        if self.matcher and self._match(label):
            return label, ""
        label = without_footnote(label)
        if self.matcher and self._match(label):
            return label, ""
        name, mark = without_mark(label)
        return without_footnote(name), mark

    def place(self, label: str) -> str | None:
        if label not in self._places:
            is_name = label and not is_plainly_a_time(label)
            self._places[label] = self._match(self.split(label)[0]) if is_name else None
        return self._places[label]
