"""Models a frame under works. Only the officer's word says how disconnected points lie."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

from interlock.engine.description import read_layout
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.route_table import NORMAL, REVERSE
from interlock.proof.case import Case, Request

NO_ANSWER = say(_("A signal lever is pulled over works without the officer's answer for it."))
WRONG_LIE = say(_("A signal lever is reversed over points or a bolt not known to lie right."))
ROUTE_NOT_SET = say(_("A lever is reversed while its route is not set."))

POST, BOLT, BOLTED_POINTS = "p1", "3", "1"
LEVERS = (
    {"id": "1", "kind": "points"},
    {"id": "2", "kind": "points"},
    {"id": "3", "kind": "bolt", "needs": {"1": NORMAL}},
    {"id": "4", "kind": "route", "needs": {"2": REVERSE, "3": REVERSE}},
    {"id": "5", "kind": "signal", "needs": {"1": REVERSE, "2": NORMAL}},
    {"id": "6", "kind": "signal", "needs": {"4": REVERSE}},
)
ROUTES = {
    "5": {"1": REVERSE, "2": NORMAL},
    "6": {"1": NORMAL, "2": REVERSE, "3": REVERSE, "4": REVERSE},
}
"""These are spelled out so that a bug in computing routes cannot recur here."""
POSITIONS = (NORMAL, REVERSE)
NUMBERS = (1, 2)
"""Two messages can wait at once. Quoting the other number is the wrong read-back."""
UNKNOWN = ""

Reversed = tuple[str, ...]


@dataclass(frozen=True, order=True)
class Disconnected:
    lever: str
    article: str
    lies: str
    released: str = ""
    """The officer has released this signal lever for one pull."""


@dataclass(frozen=True, order=True)
class Asked:
    """Holds what the officer confirms by answering. A report asks nothing, and work resumes."""

    number: int
    lever: str
    lies: str = UNKNOWN
    signal: str = ""


@dataclass(frozen=True)
class Ground:
    disconnected: tuple[Disconnected, ...] = ()
    asked: tuple[Asked, ...] = ()
    pulled_unbidden: bool = False

    def changed(self, lever: str, **changes: str) -> "Ground":
        found = (replace(d, **changes) if d.lever == lever else d for d in self.disconnected)
        return replace(self, disconnected=tuple(found))


def _stands(view: Reversed, lever: str) -> str:
    return REVERSE if lever in view else NORMAL


def _opened(world: Ground, lever: str, article: str, view: Reversed) -> Ground:
    # Near the box the points are clamped as their lever stands, and a bolt stays where it is.
    lies = _stands(view, lever) if article in ("102", "105") else UNKNOWN
    found = sorted((*world.disconnected, Disconnected(lever, article, lies)))
    return replace(world, disconnected=tuple(found))


def _sent(world: Ground, operation: Operation) -> Ground:
    given = operation.fields
    lever, lies = given["lever"], given.get("position", UNKNOWN)
    if given["form"].startswith("bolt") and lever == BOLTED_POINTS:
        # The bolt holds these points normal, and cannot be shot when they lie the other way.
        lever, lies = BOLT, REVERSE if lies == NORMAL else UNKNOWN
    asked = Asked(given["number"], lever, lies, given["signal"] if lies else "")
    world = world.changed(lever, released="")
    return replace(world, asked=tuple(sorted((*world.asked, asked))))


def _answered(world: Ground, number: int) -> Ground:
    for asked in world.asked:
        if asked.number == number:
            world = replace(world, asked=tuple(a for a in world.asked if a is not asked))
            return world.changed(asked.lever, lies=asked.lies, released=asked.signal)
    return world


def _ordered(world: Ground, operation: Operation, view: Reversed) -> Ground:
    """Apply an order (art. 102), which confirms only the ticked checks."""
    given = operation.fields
    lever, checks = given["lever"], given.get("checks", ())
    if given["moves"] == lever and "ground_set" in checks:
        return world.changed(lever, lies=NORMAL if lever in view else REVERSE)
    return world.changed(lever, released=given["moves"]) if "present" in checks else world


def _pulled(world: Ground, signal: str) -> Ground:
    for each in world.disconnected:
        if each.lever in ROUTES.get(signal, ()):
            if each.released != signal:
                return replace(world, pulled_unbidden=True)
            world = world.changed(each.lever, released="")
    return world


class ByTheOfficer:
    def start(self) -> Ground:
        return Ground()

    def look(self, line: LineState) -> Reversed:
        return line.posts[POST].reversed

    def after(self, world: Ground, operation: Operation, view: Reversed) -> Ground:
        given = operation.fields
        match operation.op:
            case "open_works":
                return _opened(world, given["lever"], given["article"], view)
            case "close_works":
                left = (each for each in world.disconnected if each.lever != given["lever"])
                return replace(world, disconnected=tuple(left))
            case "send_message" if given["form"] != "free":
                return _sent(world, operation)
            case "reply_message":
                return _answered(world, given["answers"])
            case "authorise":
                return _ordered(world, operation, view)
            case "move_lever" if given["to"] == REVERSE:
                return _pulled(world, given["lever"])
        return world

    def moves(self, world: Ground, view: Reversed) -> Iterable[tuple[str, Ground]]:
        return ()

    def breach(self, world: Ground, view: Reversed) -> Phrase | None:
        if world.pulled_unbidden:
            return NO_ANSWER
        for route in (ROUTES[lever] for lever in view if lever in ROUTES):
            if any(_stands(view, lever) != needed for lever, needed in route.items()):
                return ROUTE_NOT_SET
            if any(route.get(each.lever, each.lies) != each.lies for each in world.disconnected):
                return WRONG_LIE
        return None


def _every(op: str, **values: Iterable[object]) -> Iterator[Request]:
    for chosen in product(*values.values()):
        yield {"post": POST, "op": op, **dict(zip(values, chosen, strict=True))}


def _requests(works: Mapping[str, tuple[str, ...]]) -> Iterator[Request]:
    yield from _every("move_lever", lever=[lever["id"] for lever in LEVERS], to=POSITIONS)
    for lever, articles in works.items():
        yield from _every("open_works", article=articles, lever=[lever])
        for checks in ("ground_set", "present"):
            moves = (lever, "4", *ROUTES)
            yield from _every("authorise", lever=[lever], moves=moves, checks=[checks])
    for op in ("acknowledge_works", "close_works"):
        yield from _every(op, lever=works)
    about: dict[str, Iterable[object]] = {"lever": works, "signal": ROUTES, "number": NUMBERS}
    asking = ("set_points", "bolt_points")
    yield from _every("send_message", form=asking, position=POSITIONS, train=["1"], **about)
    yield from _every("send_message", form=("lever_restored", "bolt_restored"), **about)
    yield from _every("send_message", form=["free"], text=["x"], number=NUMBERS[:1])
    yield from _every("reply_message", answers=NUMBERS, number=[9])


def case(works: Mapping[str, tuple[str, ...]]) -> Case:
    """`works` maps each lever to the articles to try on it."""
    posts = [{"id": POST, "levers": list(LEVERS)}, {"id": "p2"}]
    section = {"id": "s", "system": "telephone", "posts": [POST, "p2"]}
    layout = read_layout({"posts": posts, "sections": [section]})
    return Case(layout, ByTheOfficer(), requests=tuple(_requests(works)))
