"""The diagram of a line in any state, for templates/supervision/diagram.html.

    {% include "supervision/diagram.html" with diagram=diagram %}, with supervision.css

Each route is a list of posts, each with the stretch of line that follows it. A phone shows the
lists. On a wider screen, js/network.js moves the same elements to their cells of one grid.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from django.utils.translation import gettext as _

from blockbook.diagram import tags
from blockbook.diagram.grid import Bar, Span, arrange
from blockbook.diagram.routes import Route, routes
from blockbook.diagram.section_drawing import STANDING
from blockbook.diagram.tags import Tag
from blockbook.people.actor_names import shown_name
from interlock import Layout, LineState, Post, Section, describe_section
from interlock.engine.catalogue import system_of
from interlock.engine.meanings import omits
from interlock.model.layout import Halt
from interlock.model.rulebook import Meaning
from interlock.model.views import BlockView, SectionView, TrackView, TrainPlace

CLEAR, CLOSED = "clear", "closed"
ON, BACK = "on", "back"
"""ON follows the order in which a route's posts are drawn, and BACK opposes it."""
# These sizes are in pixels, on the smallest wall display.
WALL_WIDTH, LETTER_WIDTH, LEAST_COLUMN = 1290, 9, 116
MOST_ROOMY_ROWS = 2


@dataclass(frozen=True)
class Train:
    number: str
    standing: str
    way: str
    words: str


@dataclass
class Rail:
    way: str
    """This is empty for single track."""
    standing: str = CLEAR
    trains: list[Train] = field(default_factory=list)


@dataclass
class Stretch:
    """The line between two neighbouring posts."""

    section: Section
    system: str
    stopped: bool
    rails: list[Rail] = field(default_factory=list)
    tags: list[Tag] = field(default_factory=list)
    opens_section: bool = False
    halts: list[Halt] = field(default_factory=list)
    span: Span | None = None


@dataclass
class PostNode:
    post: Post
    on_duty: str
    out: bool
    tags: list[Tag]
    onward: Stretch | None
    bar: Bar | None = None
    """A post that is on several routes has its bar only where it is first listed."""


@dataclass(frozen=True)
class Diagram:
    routes: list[list[PostNode]]
    trains: list[str]
    """These are the numbers of the trains that are in a section."""
    staffed: int
    posts: int
    stopped: int
    repeats: list[tuple[Post, Bar]]
    """A stretch that could not be led to its post ends at one of these."""
    dense: bool
    """A network of many rows leaves out the small print, to fit a screen."""


def _train(layout: Layout, place: TrainPlace, way: str) -> Train:
    words = _("Train %(train)s from %(from)s to %(to)s: %(standing)s") % {
        "train": place["train"],
        "from": layout.posts[place["from"]].name,
        "to": layout.posts[place["to"]].name,
        "standing": STANDING[place["standing"]],
    }
    return Train(place["train"], place["standing"], way, words)


def _rails(layout: Layout, posts: list[str], name: str, track: TrackView) -> list[Rail]:
    """Split one track of a section into a rail for each stretch."""
    rails = [Rail({posts[-1]: ON, posts[0]: BACK}.get(name, "")) for _post in posts[1:]]

    def between(ends: BlockView | TrainPlace) -> tuple[list[Rail], str]:
        # A block is longer than one stretch where a post is switched out.
        start, end = posts.index(ends["from"]), posts.index(ends["to"])
        return (rails[start:end], ON) if start < end else (rails[end:start][::-1], BACK)

    for block in track.get("blocks", ()):
        if block["phase"] == "opened":
            for rail in between(block)[0]:
                rail.standing = "accepted"
    for place in track["places"]:
        taken, way = between(place)
        # The first train in a block is the furthest on.
        taken[0].trains.insert(0 if way == ON else len(taken[0].trains), _train(layout, place, way))
        for rail in taken:
            rail.standing = place["standing"]
    for rail in rails if track["closure"] else ():
        rail.standing = CLOSED
    return rails


def _stretches(
    layout: Layout, state: LineState, section: Section, start: str, described: SectionView
) -> list[Stretch]:
    posts = list(section.posts if section.posts[0] == start else reversed(section.posts))
    tracks = [_rails(layout, posts, *track) for track in described["tracks"].items()]
    tracks.sort(key=lambda rails: rails[0].way != ON)
    system = _(system_of(layout, section.id).label)
    found = [
        Stretch(section, system, described["stopped"], list(rails))
        for rails in zip(*tracks, strict=True)
    ]
    found[0].opens_section = True
    found[0].tags = list(tags.of_section(layout, state, section, described))
    return found


def _post_nodes(
    layout: Layout, state: LineState, route: Route, described: Mapping[str, SectionView]
) -> list[PostNode]:
    stretches: list[Stretch] = []
    while (done := len(stretches)) < len(route.sections):
        section = route.sections[done]
        stretches += _stretches(layout, state, section, route.posts[done], described[section.id])
    for index, stretch in enumerate(stretches):
        stretch.halts = route.halts(index)
    return [
        PostNode(
            post=layout.posts[post],
            on_duty=shown_name(holder) if (holder := state.posts[post].on_duty) else "",
            out=tags.is_out(layout, post, described),
            tags=list(tags.of_post(layout, state, post, described)),
            onward=onward,
        )
        for post, onward in zip(route.posts, [*stretches, None], strict=True)
    ]


def _columns(layout: Layout) -> int:
    """Count the columns that fit a wall display, if names break only between words."""
    longest = (max(map(len, post.name.split()), default=0) for post in layout.posts.values())
    widest = sorted(longest)[-WALL_WIDTH // LEAST_COLUMN :]
    return max(4, WALL_WIDTH // max(LEAST_COLUMN, LETTER_WIDTH * sum(widest) // len(widest)))


def _place(layout: Layout, listed: list[list[PostNode]]) -> tuple[Bar, ...]:
    """Give every post and stretch its place on the grid, and return all the bars."""
    nodes = [node for route in listed for node in route]
    pairs = tuple((a.post.id, b.post.id) for route in listed for a, b in pairwise(route))
    grid = arrange(tuple(layout.posts), pairs, _columns(layout))
    for stretch, span in zip((n.onward for n in nodes if n.onward), grid.spans, strict=True):
        stretch.span = span
    bars = {bar.post: bar for bar in grid.bars if not bar.repeat}
    for node in nodes:
        node.bar = bars.pop(node.post.id, None)
    return grid.bars


def _under_way(layout: Layout, described: Mapping[str, SectionView]) -> Iterator[str]:
    """Where no departure is reported, a train counts from its acceptance."""
    for section, view in described.items():
        for track in view["tracks"].values():
            yield from track["trains"]
            if omits(layout, section, Meaning.ENTERS):
                yield from (p["train"] for p in track["places"] if p["standing"] == "accepted")


def draw(layout: Layout, state: LineState) -> Diagram:
    described = {section: describe_section(layout, state, section) for section in layout.sections}
    listed = [_post_nodes(layout, state, route, described) for route in routes(layout)]
    bars = _place(layout, listed)
    return Diagram(
        routes=listed,
        repeats=[(layout.posts[bar.post], bar) for bar in bars if bar.repeat],
        dense=any(bar.bottom >= MOST_ROOMY_ROWS for bar in bars),
        trains=sorted(set(_under_way(layout, described))),
        staffed=sum(post.on_duty is not None for post in state.posts.values()),
        posts=len(layout.posts),
        stopped=sum(each["stopped"] for each in described.values()),
    )
