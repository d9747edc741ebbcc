"""The order in which a network's stretches are put on the grid.

Loops come first, while there is room to close them. A branch can always be fitted in afterwards.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

Pair = tuple[str, str]
"""A stretch is given by the posts at its ends."""
Links = Mapping[str, Sequence[tuple[int, str]]]
"""This maps a post to its stretches, each with the post at the far end."""


class Stroke(NamedTuple):
    stretch: int
    start: str
    """This post is on the grid by the time the stroke is drawn."""
    end: str
    goal: str = ""
    """A loop closes at this post."""
    to_go: int = 0
    """The loop or the branch has this many strokes after this one."""


def _core(links: Links) -> set[int]:
    """Return the stretches that are left when every dead end has been cut back."""
    core = {stretch for own in links.values() for stretch, _far in own}
    doubtful = list(links)
    while doubtful:
        own = [link for link in links[doubtful.pop()] if link[0] in core]
        if len(own) == 1:
            core.remove(own[0][0])
            doubtful.append(own[0][1])
    return core


def _loop(links: Links, first: Stroke, placed: set[str], left: set[int]) -> list[Stroke]:
    """Continue a stroke by the shortest way back to what is drawn, if there is one."""
    ways, queue = {first.end: [first]}, deque([first.end])
    while queue:
        way = ways[post := queue.popleft()]
        if post in placed:
            return [s._replace(goal=post, to_go=len(way) - n) for n, s in enumerate(way, 1)]
        for stretch, far in links[post]:
            if stretch in left and stretch != first.stretch and far not in ways:
                ways[far] = [*way, Stroke(stretch, post, far)]
                queue.append(far)
    return [first]


def _counted(strokes: list[Stroke]) -> list[Stroke]:
    """Tell each stroke of a branch how many follow it without a break."""
    for index in reversed(range(len(strokes) - 1)):
        one, two = strokes[index : index + 2]
        if one.end == two.start and not one.goal:
            strokes[index] = one._replace(to_go=two.to_go + 1)
    return strokes


def parts(stretches: Sequence[Pair]) -> Iterator[list[Stroke]]:
    """Yield the strokes of each connected part."""
    links = defaultdict(list)
    for index, (one, two) in enumerate(stretches):
        links[one].append((index, two))
        links[two].append((index, one))
    core, left = _core(links), set(range(len(stretches)))

    def rank(stretch: int) -> tuple[bool, int]:
        return stretch not in core, stretch

    while left:
        placed = {stretches[min(left, key=rank)][0]}
        strokes: list[Stroke] = []
        while near := [each for each in left if not placed.isdisjoint(stretches[each])]:
            one, two = stretches[index := min(near, key=rank)]
            first = Stroke(index, one, two) if one in placed else Stroke(index, two, one)
            for stroke in _loop(links, first, placed, left & core):
                strokes.append(stroke)
                placed.add(stroke.end)
                left.remove(stroke.stretch)
        yield _counted(strokes)
