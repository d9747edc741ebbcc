"""Mermaid state diagrams of the announcement table and of a train's passage."""

from collections.abc import Iterable, Iterator

from interlock import Layout, LineState, Operation, Refusal, at_rest, decide, evolve, steps_due
from interlock.engine.turns import describe_section
from interlock.proof.attempts import MOMENT, TRAINS
from interlock.proof.case import one_section
from interlock.systems import SYSTEMS, telephone

MOST_STEPS = 100


def _diagram(lines: Iterable[str]) -> str:
    return "\n".join(("```mermaid", "stateDiagram-v2", *(f"    {line}" for line in lines), "```"))


def announcements() -> str:
    arrows = (
        f"{phase} --> {after}: {op} ({by})"
        for op, (by, before, after) in telephone.TABLE.items()
        for phase in before
    )
    return _diagram((f"[*] --> {telephone.Phase.AT_REST}", *arrows))


def _positions(layout: Layout, line: LineState) -> Iterator[str]:
    for track in describe_section(layout, line, "s")["tracks"].values():
        for by_post in (track.get("windows", {}), track.get("signals", {})):
            for post, parts in by_post.items():
                named = parts if isinstance(parts, dict) else {"signal": parts}
                for part, position in named.items():
                    yield f"{post} {part}" if position is True else f"{post} {part} {position}"


def _off_normal(layout: Layout, line: LineState) -> str:
    normal = set(_positions(layout, at_rest(layout)))
    if not normal:  # Without instruments, only the messages say how things stand.
        tracks = describe_section(layout, line, "s")["tracks"].values()
        return next(str(track["phase"]) for track in tracks if track["places"])
    return "<br>".join(p for p in _positions(layout, line) if p not in normal) or "all normal"


def _passage(layout: Layout) -> Iterator[str]:
    line = rest = at_rest(layout)
    yield from ("s0: at rest", "[*] --> s0")
    for done in range(MOST_STEPS):
        due = steps_due(layout, line, "s")[0]
        operation = Operation(due.op, due.post, "s", MOMENT, MOMENT, TRAINS[0], due.fields)
        event = decide(layout, line, operation)
        assert not isinstance(event, Refusal)
        line = evolve(layout, line, event)
        if line == rest:
            yield f"s{done} --> s0: {due.post} {due.op}"
            return
        yield f"s{done + 1}: {_off_normal(layout, line)}"
        yield f"s{done} --> s{done + 1}: {due.post} {due.op}"
    raise ValueError(f"The steps that are due do not bring {layout.sections['s']} back to rest.")


def passage(system: str) -> str:
    """Draw one train's passage by always taking the step that is due."""
    return _diagram(_passage(one_section(system, SYSTEMS[system].tracks[0])))
