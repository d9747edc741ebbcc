"""Runs a section together with tied levers at both ends, written orders, works and the slips.

Post `p1` has points `25`, which its block lever needs normal. A case is the product of all these
parts, so it leaves out what the cases of a single part already cover. docs/proof.md lists what.
"""

from collections.abc import Iterator
from dataclasses import replace

from interlock.engine.description import read_layout
from interlock.model.layout import DOUBLE, SINGLE, Layout
from interlock.model.operation import Operation
from interlock.model.state import LineState, SectionState
from interlock.post.frame.route_table import NORMAL
from interlock.proof import series
from interlock.proof.attempts import TRAINS
from interlock.proof.case import Case, Request, Together, every
from interlock.proof.frame import POSITIONS, ByTheOfficer
from interlock.proof.papers import BLOCK, END
from interlock.proof.two_posts import BetweenTwoPosts
from interlock.systems.coupled.fault_table import fault_for
from interlock.systems.coupled.instruments import CoupledState

POINTS, NEAR, FAR = "25", "7", "8"
"""These are the points, and the levers that are tied to the section at its two ends."""
ROUTES = {NEAR: {POINTS: NORMAL}}
FALL_BACK = ("release",)
"""A fault of this part leads to telephone block at every moment, if need be on a second report."""


def _layout(
    system: str, track: str, posts: int, far_signal: str, options: Request, **marks: object
) -> Layout:
    ids = [f"p{number}" for number in range(1, posts + 1)]
    near = {"id": NEAR, "kind": "signal", "needs": ROUTES[NEAR], "works": f"s:{BLOCK}"}
    far = {"id": FAR, "kind": "signal", "works": f"s:{far_signal}"}
    described = [
        {"id": ids[0], "levers": [{"id": POINTS, "kind": "points"}, near]},
        *({"id": post, **marks} for post in ids[1:-1]),
        {"id": ids[-1], "levers": [far]},
    ]
    section = {"id": "s", "system": system, "track": track, "posts": ids, **options}
    return read_layout({"posts": described, "sections": [section]})


def _works(articles: tuple[str, ...]) -> Iterator[Request]:
    at: dict[str, list[str]] = {"post": ["p1"], "lever": [POINTS]}
    yield from every("move_lever", **at, to=POSITIONS)
    yield from every("open_works", article=articles, **at)
    yield from every("acknowledge_works", **at)
    yield from every("close_works", **at, agrees=(None, True))
    yield from every("authorise", **at, moves=[POINTS], checks=["ground_set"])
    yield from every("authorise", **at, moves=[NEAR], checks=["present"])
    if "103" in articles:
        about: dict[str, list[object]] = {"post": ["p1"], "lever": [POINTS], "signal": [NEAR]}
        asked: dict[str, list[object]] = {"position": [NORMAL], "train": [TRAINS[0]]}
        yield from every("send_message", form=["set_points"], **about, **asked, number=[1])
        yield from every("send_message", form=["lever_restored"], **about, number=[1])
        yield from every("reply_message", post=["p1"], answers=[1], number=[9])


def _requests(
    layout: Layout, works: tuple[str, ...], signals: tuple[str, ...], towards: str | None = None
) -> Iterator[Request]:
    posts = layout.sections["s"].posts
    for post, lever in layout.ties["s"]:
        yield from every("move_lever", post=[post], lever=[lever.id], to=POSITIONS)
    yield from every(
        "issue_order", post=posts, form=["422"], train=TRAINS, signal=signals, towards=[towards]
    )
    yield from every("withdraw_order", post=posts, train=TRAINS, towards=[towards])
    # These two do the same at every post.
    for old, new in (TRAINS, TRAINS[::-1]):
        yield from every("renumber", post=posts[:1], train=[old], becomes=[new])
    yield from every("correction", post=posts[-1:], section="s", entry=[1], text="x", untrue=[True])
    yield from _works(works) if works else ()


def with_one_number(case: Case) -> Case:
    """Give every train the same number. This halves the states of a single track."""

    def skips(operation: Operation) -> bool:
        return case.skips(operation) or operation.op == "renumber" or operation.train == TRAINS[1]

    return replace(case, skips=skips)


def _both_confirm(state: SectionState) -> SectionState:
    ends = ("p1", "p2")
    return replace(state, stop=replace(state.stop, clear=ends, empty=ends)) if state.stop else state


def between_two_posts(
    system: str,
    track: str = SINGLE,
    works: tuple[str, ...] = (),
    faults: tuple[str, ...] = (),
    model: type[BetweenTwoPosts] = BetweenTwoPosts,
    options: Request | None = None,
) -> Case:
    """`works` lists the articles to try on the points, and `faults` the parts to report."""
    layout = _layout(system, track, 2, BLOCK, options or {})

    def skips(operation: Operation) -> bool:
        op, given = operation.op, operation.fields
        if op in ("stop_traffic", "resume_traffic"):
            return operation.post != "p1"
        if op == "report_fault":
            return given.get("part") not in faults
        if op == "repair":
            return not faults or "part" in given
        if op in ("break_seal", "hand_operate"):
            # Giving a release back needs seal work on the release, and art. 419 a on the sender.
            return given["part"] not in (*faults, "release")
        return op in ("confirm_clear", "clocks_corrected")

    def called_for(line: LineState, operation: Operation) -> bool:
        """After an arrival on an order the pedal has not acted, and art. 422 b is the way on."""
        state = line.sections["s"]
        if not isinstance(state, CoupledState) or state.exchange.past_the_pedal:
            return False
        part = operation.fields.get("part", "")
        return part == "release" and bool(
            fault_for(layout.sections["s"], state, operation.post, part)
        )

    section = model(layout, layout.sections["s"], slips=True, confirmed_at_once=True)
    parts = Together((section, ByTheOfficer(layout.posts["p1"], ROUTES)))
    also = tuple(_requests(layout, works, (BLOCK, END) if faults else (BLOCK,)))
    return Case(layout, parts, also=also, skips=skips, widened=_both_confirm, called_for=called_for)


def in_a_series(
    system: str, works: tuple[str, ...] = (), switching: bool = True, **marks: object
) -> Case:
    """Three posts work one direction. `p2` gets `marks`."""
    plain = series.case(system, 3, fog=False, stops=True, **marks)
    layout = _layout(system, DOUBLE, 3, END, {}, **marks)

    def skips(operation: Operation) -> bool:
        return plain.skips(operation) or (not switching and "switch" in operation.op)

    track = series.BySignals(layout, layout.sections["s"], "p3", slips=True)
    model = Together((track, ByTheOfficer(layout.posts["p1"], ROUTES)))
    also = tuple(_requests(layout, works, (BLOCK,), towards="p3"))
    return replace(plain, layout=layout, model=model, also=also, skips=skips)
