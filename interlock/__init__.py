"""The rules of Blockbook, as pure functions: no Django, no clock, no randomness and no I/O.

    layout = read_layout(description)
    state = at_rest(layout)
    outcome = decide(layout, state, read_operation(layout, {"op": "A", ...}, now))
    if isinstance(outcome, Refusal):
        print(outcome.rule, explain(outcome))
    else:
        state = evolve(layout, state, outcome)

The names below are the public interface. The modules behind them may be rearranged.
"""

from interlock.description import read_layout
from interlock.engine import Refusal, at_rest, decide, evolve, roles_for
from interlock.fields import Malformed
from interlock.layout import Layout, Post, Section
from interlock.operation import Event, Operation, Role
from interlock.reading import read_operation
from interlock.rulebook import Due, Turn
from interlock.state import Actor, LineState
from interlock.turns import describe_post, describe_section, explain, steps_due
from interlock.words import Phrase

__all__ = [
    "Actor",
    "Due",
    "Event",
    "Layout",
    "LineState",
    "Malformed",
    "Operation",
    "Phrase",
    "Post",
    "Refusal",
    "Role",
    "Section",
    "Turn",
    "at_rest",
    "decide",
    "describe_post",
    "describe_section",
    "evolve",
    "explain",
    "read_layout",
    "read_operation",
    "roles_for",
    "steps_due",
]
