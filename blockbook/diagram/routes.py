"""A line's posts in running order: the main line, and then each branch."""

from dataclasses import dataclass
from itertools import pairwise

from interlock import Layout, Section
from interlock.model.layout import Halt


@dataclass(frozen=True)
class Route:
    posts: tuple[str, ...]
    sections: tuple[Section, ...]
    """There is one section between each post and the next."""

    def name(self, layout: Layout) -> str:
        """Name the ends, and a post between them, since two routes may share their ends."""
        first, *between, last = (layout.posts[post].name for post in self.posts)
        return " – ".join((first, *between[len(between) // 2 :][:1], last))

    def halts(self, index: int) -> list[Halt]:
        """List the halts between the post at this index and the next, in running order."""
        section, (start, end) = self.sections[index], self.posts[index : index + 2]
        if section.posts.index(start) < section.posts.index(end):
            return [halt for halt in section.halts if halt.after == start]
        return [halt for halt in reversed(section.halts) if halt.after == end]


def _extend(layout: Layout, post: str, left: dict[str, Section]) -> list[tuple[Section, str]]:
    """List the posts beyond `post` with their sections, and remove those from `left`."""
    found: list[tuple[Section, str]] = []
    while onward := [s for s in layout.sections_at(post) if s.id in left and post in s.ends]:
        section = left.pop(onward[0].id)
        posts = section.posts if section.posts[0] == post else section.posts[::-1]
        found += ((section, each) for each in posts[1:])
        post = posts[-1]
    return found


def routes(layout: Layout) -> list[Route]:
    """Put each section on one route. At a junction, the first one described continues it."""
    left, found = dict(layout.sections), []
    while left:
        first = left.pop(next(iter(left)))
        ahead = _extend(layout, first.posts[-1], left)
        behind = _extend(layout, first.posts[0], left)[::-1]
        posts = (*(p for _, p in behind), *first.posts, *(p for _, p in ahead))
        own = (first for _ in pairwise(first.posts))
        found.append(Route(posts, (*(s for s, _ in behind), *own, *(s for s, _ in ahead))))
    return found + [Route((post,), ()) for post in layout.posts if not layout.sections_at(post)]
