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

from interlock.engine.decisions import Refusal, at_rest, decide, evolve, roles_for
from interlock.engine.description import read_layout
from interlock.engine.parser import read_operation
from interlock.engine.turns import describe_post, describe_section, explain, steps_due
from interlock.model.fields import Malformed
from interlock.model.layout import Layout, Post, Section
from interlock.model.operation import Event, Operation, Role
from interlock.model.rulebook import Due, Turn
from interlock.model.state import Actor, LineState
from interlock.model.words import Phrase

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
