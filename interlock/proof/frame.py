"""Models a frame under works. Only the officer's word says how disconnected points lie."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from interlock.engine.description import read_layout
from interlock.model.layout import Post
from interlock.model.operation import Operation
from interlock.model.state import LineState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.route_table import NORMAL, REVERSE
from interlock.proof.case import Case, Request, every
from interlock.proof.papers import handed

NO_ANSWER = say(_("A signal lever is pulled over works without the officer's answer for it."))
WRONG_LIE = say(_("A signal lever is reversed over points or a bolt not known to lie right."))
ROUTE_NOT_SET = say(_("A lever is reversed while its route is not set."))
UNDER_A_SIGNAL = say(_("Points or a bolt are disconnected under an open signal."))
ASTRAY = say(_("Works are closed with the points or the bolt lying against their lever."))
ORDER_OVER_WORKS = say(_("An order is given over a route that is not known to lie right."))
HARMS = {
    "unbidden": NO_ANSWER,
    "under a signal": UNDER_A_SIGNAL,
    "astray": ASTRAY,
    "order": ORDER_OVER_WORKS,
}
DISCONNECTING = ("102", "103", "104", "105")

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
    last_set: str = UNKNOWN
    """The officer last set it to this position by hand."""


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
    open: Reversed = ()
    """These signal levers stand reversed."""
    harm: str = ""
    """This is a key of `HARMS`, once an operation has done harm."""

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


def _closed(world: Ground, operation: Operation, view: Reversed) -> Ground:
    lever = operation.fields.get("lever", "")
    left = tuple(each for each in world.disconnected if each.lever != lever)
    last_set = {each.last_set for each in world.disconnected if each.lever == lever}
    agrees = operation.fields.get("agrees") or last_set <= {UNKNOWN, _stands(view, lever)}
    return replace(world, disconnected=left, harm="" if agrees else "astray")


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
            # After the train the bolt is drawn by hand, while points are left as they lie.
            if last_set := asked.lies or (NORMAL if asked.lever == BOLT else UNKNOWN):
                world = world.changed(asked.lever, last_set=last_set)
            return world.changed(asked.lever, lies=asked.lies, released=asked.signal)
    return world


def _ordered(world: Ground, operation: Operation, view: Reversed) -> Ground:
    """Apply an order (art. 102), which confirms only the ticked checks."""
    given = operation.fields
    lever, checks = given["lever"], given.get("checks", ())
    if given["moves"] == lever and "ground_set" in checks:
        lies = NORMAL if lever in view else REVERSE
        return world.changed(lever, lies=lies, last_set=lies)
    return world.changed(lever, released=given["moves"]) if "present" in checks else world


@dataclass(frozen=True)
class ByTheOfficer:
    post: Post
    routes: Mapping[str, Mapping[str, str]]
    """Maps each signal lever to the positions that its trains need."""

    def start(self) -> Ground:
        return Ground()

    def look(self, line: LineState) -> Reversed:
        return line.posts[self.post.id].reversed

    def _pulled(self, world: Ground, signal: str) -> Ground:
        for each in world.disconnected:
            if each.lever in self.routes[signal]:
                if each.released != signal:
                    return replace(world, harm="unbidden")
                world = world.changed(each.lever, released="")
        return world

    def _unsafe(self, world: Ground, view: Reversed, signal: str) -> Phrase | None:
        route = self.routes[signal]
        if any(_stands(view, lever) != needed for lever, needed in route.items()):
            return ROUTE_NOT_SET
        if any(route.get(each.lever, each.lies) != each.lies for each in world.disconnected):
            return WRONG_LIE
        return None

    def _passed_by_order(self, operation: Operation) -> list[str]:
        """List the signal levers whose signal this E.S. 422 is for."""
        paper = handed(operation)
        return [
            lever.id
            for lever in map(self.post.levers.__getitem__, self.routes)
            if lever.id == operation.fields.get("signal")
            or (paper and paper.signal == lever.signal and operation.section in ("", lever.section))
        ]

    def _worked(self, world: Ground, operation: Operation, view: Reversed) -> Ground:
        given = operation.fields
        match operation.op:
            case "open_works" if given["article"] in DISCONNECTING:
                if any(given["lever"] in self.routes[signal] for signal in world.open):
                    return replace(world, harm="under a signal")
                return _opened(world, given["lever"], given["article"], view)
            case "close_works":
                return _closed(world, operation, view)
            case "send_message" if given["form"] != "free":
                return _sent(world, operation)
            case "reply_message":
                return _answered(world, given["answers"])
            case "authorise" if "lever" in given:
                return _ordered(world, operation, view)
            case "issue_order":
                if any(self._unsafe(world, view, s) for s in self._passed_by_order(operation)):
                    return replace(world, harm="order")
        return world

    def after(self, world: Ground, operation: Operation, view: Reversed) -> Ground:
        if operation.post == self.post.id:
            world = self._worked(world, operation, view)
        # A tied lever also moves with a step of its section, so a pull is told from the frame.
        signals = tuple(lever for lever in view if lever in self.routes)
        for signal in (each for each in signals if each not in world.open):
            world = self._pulled(world, signal)
        return replace(world, open=signals)

    def moves(self, world: Ground, view: Reversed) -> Iterable[tuple[str, Ground]]:
        return ()

    def breach(self, world: Ground, view: Reversed) -> Phrase | None:
        unsafe = (self._unsafe(world, view, signal) for signal in world.open)
        return HARMS.get(world.harm) or next(filter(None, unsafe), None)


def _every(op: str, **values: Iterable[object]) -> Iterator[Request]:
    return every(op, post=[POST], **values)


def _requests(works: Mapping[str, tuple[str, ...]]) -> Iterator[Request]:
    yield from _every("move_lever", lever=[lever["id"] for lever in LEVERS], to=POSITIONS)
    for lever, articles in works.items():
        yield from _every("open_works", article=articles, lever=[lever])
        for checks in ("ground_set", "present"):
            moves = (lever, "4", *ROUTES)
            yield from _every("authorise", lever=[lever], moves=moves, checks=[checks])
    yield from _every("acknowledge_works", lever=works)
    yield from _every("close_works", lever=works, agrees=(None, True))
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
    return Case(layout, ByTheOfficer(layout.posts[POST], ROUTES), requests=tuple(_requests(works)))
