"""Finds the tables of a sheet from the columns in which stations stand."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby, pairwise

from blockbook.timetables.readers import limits
from blockbook.timetables.readers.headings import (
    DETAILS,
    DIRECTION,
    ENDS,
    MARKS,
    MEASURE,
    NAME,
    STATION,
    STOPS,
    TRACK,
    TRAIN,
    meaning,
)
from blockbook.timetables.readers.labels import Labels
from blockbook.timetables.readers.parsed_trains import DAY, HOUR
from blockbook.timetables.readers.sheet import Sheet, is_meant_as_a_time
from blockbook.timetables.readers.time_parsing import is_no_call, is_plainly_a_time, written
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

CORNERS = frozenset({TRAIN, STATION, STOPS, DIRECTION})
"""These words stand beside a row of train numbers."""
_TALLEST_HEAD = 50
_MOST_LOOKS = 2 * limits.SHEET_CELLS
_TOO_WIDE = _("Too many large tables stand side by side. Put them in separate sheets.")


@dataclass
class Grid:
    """A table with stations down and trains across."""

    sheet: Sheet
    labels: Labels
    column: int
    anchors: list[int]
    """These rows have a station of the line, and times."""
    span: range = range(1, limits.SHEET_CELLS)
    head: list[int] = field(default_factory=list, init=False)
    body: list[int] = field(default_factory=list, init=False)

    def label(self, row: int) -> str:
        return self.sheet.text(row, self.column)

    def place(self, row: int) -> str | None:
        return self.labels.place(self.label(row))

    def cells(self, row: int) -> dict[int, str]:
        cells = self.sheet.rows[row].items()
        return {at: text for at, text in cells if at in self.span and at != self.column}

    def kind(self, row: int) -> str:
        """Gives the meaning of the row's label, which may stand a column or two aside."""
        if label := self.label(row):
            return "" if self.labels.matcher and self.place(row) else meaning(label)
        aside = (self.column + step for step in (1, -1, -2) if self.column + step in self.span)
        texts = (self.sheet.text(row, at) for at in aside if at not in self.timed_columns)
        return next((word for word in map(meaning, texts) if word not in ("", MEASURE)), "")

    @cached_property
    def timed_columns(self) -> set[int]:
        cells = (cell for row in self.anchors for cell in self.cells(row).items())
        return {at for at, text in cells if written(text) or text.startswith("=")}

    @cached_property
    def filled(self) -> dict[int, bool]:
        """Maps each column that has cells level with the stations to whether any is a time."""
        found: dict[int, bool] = {}
        for row in (self.anchors[0] - 1, *self.anchors):
            for column, text in self.sheet.rows.get(row, {}).items():
                found[column] = found.get(column) or bool(written(text))
        return found

    @cached_property
    def is_bare(self) -> bool:
        """Tells whether times are written as 0805, which makes them look like train numbers."""
        texts = (text for row in self.anchors for text in self.cells(row).values())
        return sum(-1 if is_plainly_a_time(text) else 1 for text in texts if written(text)) >= 0

    @cached_property
    def strength(self) -> tuple[int, int, int]:
        names = [self.label(row) for row in self.anchors]
        above = (self.label(self.anchors[0] - step) for step in range(1, 5))
        places = {self.place(row) for row in self.anchors if meaning(self.label(row)) not in MARKS}
        wordy = {name for name in names if name[2:] and not any(map(str.isdigit, name))}
        if self.labels.matcher:
            # A column of origins or destinations holds stations too.
            is_ends = meaning(self.label(self.anchors[0] - 1)) == ENDS
            return len(places), not is_ends, len(wordy) - len(names)
        return STATION in map(meaning, above), len(wordy), len(places)

    def is_timed(self, row: int) -> bool:
        cells = {at: text for at, text in self.cells(row).items() if at in self.timed_columns}
        kind = self.kind(row)
        if kind in CORNERS or kind in DETAILS:
            return False
        if any(map(is_plainly_a_time, cells.values())):
            return True
        if (self.labels.matcher and self.place(row)) or kind in MARKS:
            return any(map(is_meant_as_a_time, cells.values()))
        return self.is_bare and self._fits(row, cells)

    def _fits(self, row: int, cells: dict[int, str]) -> bool:
        """Bare digits are times if they lie close to those of the stations around them."""
        at = bisect_left(self.anchors, row)
        near = [one for one in self.anchors[max(at - 3, 0) : at + 3] if one != row]
        votes = []
        for column, text in cells.items():
            others = (written(self.sheet.text(one, column)) for one in near)
            if not is_no_call(text) and (times := [one.times[0] for one in others if one]):
                time = written(text)
                gaps = [(time.times[0] - other + HOUR) % DAY for other in times] if time else []
                votes.append(min(gaps, default=DAY) <= 2 * HOUR)
        return 2 * sum(votes) > len(votes)

    def has_words(self, row: int) -> bool:
        """Tells whether an untimed row has anything to say about the trains."""
        cells = self.cells(row).items()
        said = any(at in self.timed_columns and not is_no_call(text) for at, text in cells)
        return said and not self.is_timed(row)

    def overlaps(self, other: "Grid") -> bool:
        return self.anchors[0] <= other.anchors[-1] and other.anchors[0] <= self.anchors[-1]


def _without_notes(sheet: Sheet, rows: list[int]) -> list[int]:
    """Drops a note such as “Printed 12:30”, which is short and stands apart from a table."""
    widest = max((len(sheet.rows[row]) for row in rows), default=0)

    def is_note(row: int) -> bool:
        is_apart = row - 1 not in sheet.rows or (row == rows[0] and row + 1 not in rows[:2])
        return is_apart and len(sheet.rows[row]) == 2 < widest and row in (rows[0], rows[-1])

    return [row for row in rows if not is_note(row)]


def _station_columns(sheet: Sheet, labels: Labels) -> Iterator[Grid]:
    """Yields each column of stations. A time in that column ends it."""
    columns: dict[int, list[list[int]]] = {}
    for row, cells in sheet.rows.items():
        timed = sum(map(is_meant_as_a_time, cells.values()))
        for column, text in cells.items():
            if timed > is_meant_as_a_time(text) and labels.place(text):
                columns.setdefault(column, [[]])[-1].append(row)
            elif column in columns and columns[column][-1] and is_plainly_a_time(text):
                columns[column].append([])
    for column, parts in sorted(columns.items()):
        for rows in parts:
            grid = Grid(
                sheet, labels, column, rows if labels.matcher else _without_notes(sheet, rows)
            )
            if len(set(map(grid.place, grid.anchors))) > 1:
                yield grid


def _filled(grid: Grid, columns: range, timed: bool = False) -> list[int]:
    return [
        at for at, has_times in grid.filled.items() if at in columns and (has_times or not timed)
    ]


def _without_doubles(grids: list[Grid]) -> list[Grid]:
    """Of a column of names and one of codes or marks beside it, keeps the better."""

    def doubles(one: Grid, two: Grid) -> bool:
        between = range(min(one.column, two.column) + 1, max(one.column, two.column))
        if len(between) > 3 or not one.overlaps(two) or _filled(one, between, timed=True):
            return False
        agree = all(one.place(row) in (None, two.place(row)) for row in two.anchors)
        marks = all(meaning(two.label(row)) in MARKS for row in two.anchors)
        return agree or marks or not one.labels.matcher

    kept: list[Grid] = []
    for grid in sorted(grids, key=lambda grid: grid.strength, reverse=True):
        if not any(doubles(better, grid) for better in kept):
            kept.append(grid)
    return sorted(kept, key=lambda grid: (grid.column, grid.anchors[0]))


def _border(left: Grid, right: Grid) -> int:
    """Gives the first column of the right table. Trains follow their stations, or a gap tells."""
    between = range(left.column + 1, right.column)
    filled = sorted({*_filled(left, between), *_filled(right, between), left.column, right.column})
    width, after = max((two - one, two) for one, two in pairwise(filled))
    if width > 1 and _filled(left, range(1, after), timed=True):
        return after
    leads = _filled(left, range(1, left.column), timed=True)
    follows = _filled(right, range(right.column + 1, limits.SHEET_CELLS), timed=True)
    if leads and not follows:
        return left.column + 1
    above = (right.sheet.text(right.anchors[0] - step, right.column - 1) for step in range(1, 6))
    return right.column - (bool(between) and MEASURE in map(meaning, above))


def _side_by_side(grids: list[Grid]) -> Iterator[Grid]:
    for grid in grids:
        beside = [other for other in grids if other.column != grid.column and other.overlaps(grid)]
        left = [other for other in beside if other.column < grid.column]
        right = [other for other in beside if other.column > grid.column]
        start = _border(left[-1], grid) if left else 1
        yield replace(grid, span=range(start, _border(grid, right[0]) if right else grid.span.stop))


def _starts_table(grid: Grid, row: int, restarts: bool) -> bool:
    kind = grid.kind(row)
    if kind in DETAILS or kind in MARKS or not grid.has_words(row):
        return False
    if grid.labels.matcher and grid.place(row):
        return False
    texts = [text for at, text in grid.cells(row).items() if at in grid.timed_columns]
    if kind in CORNERS or not any(re.search(r"\d", text) for text in texts):
        return kind in CORNERS
    if any(re.search(r"\d[:.,]\d|^=", text) for text in texts):
        return False  # These are mistyped times.
    unlabelled = not grid.label(row) and not grid.is_bare and all(text[2:] for text in texts)
    return restarts or unlabelled or row - 1 not in grid.sheet.rows


def _has_bare_numbers(grid: Grid, rows: list[int]) -> bool:
    """Train numbers may happen to fit as times, but no lone station lies where a table restarts."""
    rows = [row for row in rows if not grid.kind(row)]
    long = (any(text[2:] and text.isdigit() for text in grid.cells(row).values()) for row in rows)
    return grid.is_bare and sum(long) == 1


def _stacked(grid: Grid, rows: list[int]) -> Iterator[Grid]:
    """Splits a column of stations at each new row of train numbers."""
    # Without a line, a label such as “Towards Aval” was taken for a station.
    anchors = [row for row in grid.anchors if grid.labels.matcher or grid.is_timed(row)]
    part, seen = anchors[:1], set(map(grid.place, anchors[:1]))
    for above, below in pairwise(anchors):
        between = rows[bisect_right(rows, above) : bisect_left(rows, below)]
        restarts = grid.place(below) in seen and len(seen) > 1
        turns = restarts and grid.place(below) in (grid.place(above), grid.place(part[0]))
        if (turns and _has_bare_numbers(grid, between)) or any(
            _starts_table(grid, row, restarts) for row in between
        ):
            yield replace(grid, anchors=part, span=Grid.span)
            part, seen = [], set()
        part.append(below)
        seen.add(grid.place(below))
    if part:
        yield replace(grid, anchors=part, span=Grid.span)


def _is_numbered(grid: Grid) -> bool:
    rows = (row for row in grid.head if grid.kind(row) not in DETAILS)
    cells = (cell for row in rows for cell in grid.cells(row).items())
    return any(at in grid.timed_columns and re.search(r"\d\d|^\d", text) for at, text in cells)


def _find_head(grid: Grid, rows: list[int], floor: int) -> None:
    """Goes up past any stations of other lines, and takes the untimed rows above them."""
    above = rows[bisect_right(rows, floor) : bisect_left(rows, grid.anchors[0])]
    leading: list[int] = []
    while above and (not grid.has_words(above[-1]) or grid.kind(above[-1]) == TRACK):
        if grid.kind(above[-1]) in CORNERS and grid.cells(above[-1]):
            break
        leading.append(above.pop())
    while leading and not grid.is_timed(leading[-1]):
        above.append(leading.pop())
    for row in reversed(above[-_TALLEST_HEAD:]):
        # Above a row of details, bare digits are train numbers even if they fit as times.
        if grid.is_timed(row) and not (grid.is_bare and not _is_numbered(grid)):
            break
        grid.head.insert(0, row)
    if grid.is_bare and leading and not _is_numbered(grid):
        grid.head.append(leading.pop())
    inside = rows[bisect_left(rows, grid.anchors[0]) : bisect_right(rows, grid.anchors[-1])]
    grid.body = leading[::-1] + inside


def _find_foot(grid: Grid, rows: list[int], below: Grid | None) -> None:
    """Goes down past further stations and rows of details, until a gap or another table."""
    step = max((two - one for one, two in pairwise(grid.body)), default=1)
    ceiling = (below.body or below.anchors)[0] if below else rows[-1] + 1
    headed = {grid.kind(row) for row in grid.head}
    for row in rows[bisect_right(rows, grid.body[-1]) : bisect_left(rows, ceiling)]:
        kind, is_ours = grid.kind(row), grid.labels.matcher and grid.place(row)
        is_claimed = below is not None and row in below.head
        if row - grid.body[-1] > (1 if is_claimed else step):
            break
        if kind == TRAIN and not is_claimed and not any(map(grid.has_words, grid.head)):
            grid.head.append(row)  # The numbers stand at the far end.
            break
        if kind in DETAILS - {NAME}:
            if is_claimed and kind in headed - {TRACK}:
                break
        elif not is_ours and (grid.has_words(row) or (is_claimed and grid.is_timed(row))):
            break
        grid.body.append(row)
    if below:
        below.head = [row for row in below.head if row > grid.body[-1]]


def find(sheet: Sheet, labels: Labels) -> list[Grid]:
    rows, columns = list(sheet.rows), list(_station_columns(sheet, labels))
    limits.at_most(len(columns), limits.TABLES, limits.TOO_MANY_TABLES, sheet.name)
    # Each table looks along the whole of its rows, so many wide ones side by side cost too much.
    if sum(len(sheet.rows[row]) for grid in columns for row in grid.anchors) > _MOST_LOOKS:
        raise Malformed(sheet.name, say(_TOO_WIDE))
    parts = [p for grid in _side_by_side(_without_doubles(columns)) for p in _stacked(grid, rows)]
    limits.at_most(len(parts), limits.TABLES, limits.TOO_MANY_TABLES, sheet.name)
    grids = list(_side_by_side(parts))
    for _column, same in groupby(grids, lambda grid: grid.column):
        stack = list(same)
        for grid, floor in zip(stack, [0, *(grid.anchors[-1] for grid in stack)], strict=False):
            _find_head(grid, rows, floor)
        for grid, below in zip(stack, [*stack[1:], None], strict=True):
            _find_foot(grid, rows, below)
    return sorted(grids, key=lambda grid: (grid.anchors[0], grid.column))
