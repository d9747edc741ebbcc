"""Lays a network out on a grid, as one connected drawing.

A post is an upright bar in one column, and a stretch runs along a row from one bar to another. A
bar grows over several rows where a branch leaves, a loop closes or a long route turns back. Every
name and train then has a cell to itself, so that no text can cover another.

The stretches are added one at a time, and only the cheapest few drafts are kept at each step.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from heapq import nsmallest
from math import ceil, floor
from typing import NamedTuple, Self

from blockbook.diagram.drawing_order import Pair, Stroke, parts

# These are the costs of what makes a drawing larger or harder to follow.
NEW_ROW, TALLER, LONGER, CRAMPED, CROSSING, TOO_WIDE, LOOSE_END = 10, 2, 2, 3, 14, 60, 200
REACH = 4
"""A bar grows by at most this many rows for one stretch."""
MOST_DRAFTS, EFFORT = 40, 1500
"""A large network keeps fewer drafts, so that the work stays near `EFFORT` drafts in all."""


class Bar(NamedTuple):
    post: str
    column: int
    top: int
    bottom: int
    repeat: bool = False
    """A stretch that cannot reach its post ends at a second bar of the same name."""


class Span(NamedTuple):
    """A stretch lies in a row, from the column of its first post to that of its second."""

    row: int
    start: int
    end: int


class Move(NamedTuple):
    cost: float
    row: float
    """A half stands for a new row, between two that are there."""
    column: int
    joins: bool = False


@dataclass(frozen=True)
class Grid:
    bars: tuple[Bar, ...]
    spans: tuple[Span, ...]
    """These are in the order of the stretches."""


def _gaps(one: int, two: int) -> range:
    """A gap has the number of the column on its left."""
    return range(min(one, two), max(one, two))


@dataclass(frozen=True)
class Draft:
    bars: dict[str, Bar]
    spans: dict[int, Span]
    taken: tuple[frozenset[int], ...]
    """Each row has the gaps that a stretch runs through."""
    cost: float = 0

    @cached_property
    def columns(self) -> set[int]:
        return {bar.column for bar in self.bars.values()}

    @cached_property
    def _standing(self) -> dict[float, set[int]]:
        """Map each row, and each half between two rows, to the columns that have a bar there."""
        found = defaultdict(set)
        for _post, column, top, bottom, _repeat in self.bars.values():
            for half in range(2 * top, 2 * bottom + 1):
                found[half / 2].add(column)
        return found

    def _has_bar(self, column: int, row: float) -> bool:
        return column in self._standing[row]

    def _taken(self, row: float) -> frozenset[int]:
        return frozenset() if row % 1 else self.taken[int(row)]

    def _reach(self, bar: Bar) -> dict[float, float]:
        """Map the rows in which a stretch could leave a bar to the cost of growing that far."""
        own = range(2 * bar.top, 2 * bar.bottom + 1)
        found = {half / 2: 0.0 for half in (*own[:REACH], *own[-REACH:])}
        for end, way in ((bar.bottom, 1), (bar.top, -1)):
            cost = 0.0
            for half in range(1, 2 * REACH + 1):
                row = end + way * half / 2
                if not -1 < row < len(self.taken) or self._has_bar(bar.column, row):
                    break
                cost += TALLER * (half % 2) + CROSSING * (bar.column in self._taken(row))
                # Of two equal drawings, the one that grows downwards reads better.
                found[row] = cost + (0.1 if way < 0 else 0)
        return found

    def _along(self, row: float, start: int, end: int) -> float | None:
        """Return the cost of a stretch, or None if another is in its way."""
        gaps = _gaps(start, end)
        if not gaps or not self._taken(row).isdisjoint(gaps):
            return None
        crossed = sum(self._has_bar(column, row) for column in gaps[1:])
        return self._opening(row) + LONGER * (len(gaps) - 1) + CROSSING * crossed

    def _opening(self, row: float) -> float:
        """A new row also stretches the bars that pass through it."""
        if not row % 1:
            return 0
        return NEW_ROW + TALLER / 2 * len(self._standing[row])

    def _room(self, row: float, column: int, way: int, width: int) -> int:
        """Count the posts that would fit in a row beyond this column."""
        left, right = min(column, *self.columns), max(column, *self.columns)
        most = width - 1 - (column - left if way > 0 else right - column)
        for room in range(most):
            ahead = column + way * (room + 1)
            if self._has_bar(ahead, row) or min(ahead, ahead - way) in self._taken(row):
                return room
        return max(0, most)

    def moves(self, stroke: Stroke, width: int) -> Iterator[Move]:
        """There is always a move, because a new row can be opened next to any bar."""
        start, end = self.bars[stroke.start], self.bars.get(stroke.end)
        other = self._reach(end) if end else {}
        left, right = min(self.columns), max(self.columns)
        for row, growth in self._reach(start).items():
            if end and row in other:
                cost = self._along(row, start.column, end.column)
                if cost is not None:
                    yield Move(growth + other[row] + cost, row, end.column, joins=True)
            for way in (1, -1):
                column = start.column + way
                while self._has_bar(column, row):
                    column += way
                if (cost := self._along(row, start.column, column)) is not None:
                    wider = not left <= column <= right and right - left + 1 >= width
                    cost += growth + TOO_WIDE * wider + LOOSE_END * bool(end)
                    yield Move(cost, row, column)

    def outlook(self, stroke: Stroke, move: Move, width: int) -> float:
        """Estimate what it will cost to finish the branch, or close the loop, after this move."""
        start = self.bars[stroke.start]
        if not stroke.to_go:
            return 0
        if not stroke.goal:
            room = self._room(move.row, move.column, 1 if move.column > start.column else -1, width)
            return CRAMPED * max(0, min(stroke.to_go, width // 2) - room)
        goal = self.bars[stroke.goal]
        across = abs(goal.column - move.column)
        down = ceil(max(goal.top - move.row, move.row - goal.bottom, 0))
        must_turn = across > abs(goal.column - start.column) or not across
        cost = LONGER * max(0, across - stroke.to_go) + TALLER * down
        if must_turn and not down:
            cost += NEW_ROW + 2 * TALLER
        return cost + LOOSE_END * (stroke.to_go == 1 and not across)

    def after(self, stroke: Stroke, move: Move) -> Self:
        bars, spans, taken = dict(self.bars), dict(self.spans), list(self.taken)
        row = floor(move.row + 0.5)
        if move.row % 1:
            taken.insert(row, frozenset())
            for key, bar in self.bars.items():
                if bar.bottom >= row:
                    bars[key] = bar._replace(top=bar.top + (bar.top >= row), bottom=bar.bottom + 1)
            spans |= {key: s._replace(row=s.row + 1) for key, s in spans.items() if s.row >= row}
        for post in (stroke.start, stroke.end) if move.joins else (stroke.start,):
            bar = bars[post]
            bars[post] = bar._replace(top=min(bar.top, row), bottom=max(bar.bottom, row))
        if not move.joins:
            repeat = stroke.end in bars
            key = f"{stroke.end} {stroke.stretch}" if repeat else stroke.end
            bars[key] = Bar(stroke.end, move.column, row, row, repeat)
        spans[stroke.stretch] = Span(row, bars[stroke.start].column, move.column)
        taken[row] = taken[row].union(_gaps(bars[stroke.start].column, move.column))
        return type(self)(bars, spans, tuple(taken), self.cost + move.cost)


def _alone(post: str) -> Draft:
    return Draft({post: Bar(post, 0, 0, 0)}, {}, (frozenset(),))


def _best(strokes: Sequence[Stroke], width: int, kept: int) -> Draft:
    drafts = [_alone(strokes[0].start)]
    for stroke in strokes:
        options = [
            (draft.cost + move.cost + draft.outlook(stroke, move, width), draft, move)
            for draft in drafts
            for move in draft.moves(stroke, width)
            # A mirror image would only take the place of a different draft.
            if draft.spans or (move.column > 0 and move.row == 0)
        ]
        cheapest = nsmallest(kept, options, key=lambda option: option[0])
        drafts = [draft.after(stroke, move) for _cost, draft, move in cheapest]
    return drafts[0]


@lru_cache(maxsize=64)
def arrange(posts: tuple[str, ...], stretches: tuple[Pair, ...], width: int) -> Grid:
    """Keep within `width` columns if possible. Unconnected parts follow each other like words."""
    kept = max(2, min(MOST_DRAFTS, EFFORT // (len(stretches) or 1)))
    drafts = [_best(strokes, width, kept) for strokes in parts(stretches)]
    joined = {post for pair in stretches for post in pair}
    bars: list[Bar] = []
    spans: dict[int, Span] = {}
    x = y = foot = 0
    for draft in (*drafts, *(_alone(post) for post in posts if post not in joined)):
        left, right = min(draft.columns), max(draft.columns)
        if x and x + right - left >= width:
            x, y = 0, foot
        shift = x - left
        bars += (
            bar._replace(column=bar.column + shift, top=bar.top + y, bottom=bar.bottom + y)
            for bar in draft.bars.values()
        )
        for index, span in draft.spans.items():
            ends = span.start + shift, span.end + shift
            forwards = draft.bars[stretches[index][0]].column == span.start
            spans[index] = Span(span.row + y, *(ends if forwards else ends[::-1]))
        x, foot = right + shift + 1, max(foot, y + len(draft.taken))
    return Grid(tuple(bars), tuple(spans[index] for index in range(len(stretches))))
