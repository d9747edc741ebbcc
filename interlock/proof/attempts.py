"""Generates all possible operations from the declarations, so that none is forgotten."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import product
from typing import Any

from interlock.engine.catalogue import POST_STEPS, system_of
from interlock.engine.parser import read_operation
from interlock.model.fields import Choice, Field, TrainNumber, YesNo
from interlock.model.operation import Cited, Operation
from interlock.model.rulebook import Meaning, Step
from interlock.proof.case import Case, Request
from interlock.section.stops import REASON
from interlock.systems.telephone.announcements import WRONG_LINE

TRAINS = ("1", "2")
"""Two trains suffice, because the rules only compare numbers."""
MOMENT = datetime(2000, 1, 1, tzinfo=UTC)
ANYTHING = "x"
ANY_REASON = "other"
"""One reason suffices, because it is only displayed. A test checks that."""
LEFT_OUT = None


@dataclass(frozen=True)
class Attempt:
    words: str
    """This is a line of a scenario file."""
    operation: Operation

    @property
    def is_alarm(self) -> bool:
        return self.operation.op in ("stop_traffic", "report_fault", "correction")

    @property
    def is_last_resort(self) -> bool:
        """A path back to rest may not use these, since a false fault would bypass any jam."""
        return self.is_alarm or bool(self.operation.fields.get("reset"))


def _values(case: Case, field: Field) -> tuple[object, ...]:
    values: tuple[object, ...]
    if field is REASON:
        values = (ANY_REASON,)
    elif field is WRONG_LINE:
        # Without a closed track, true is refused and false is the same as leaving it out.
        values = case.samples.get(field.name, ())
    elif isinstance(field, Choice):
        values = tuple(field.choices)
    elif isinstance(field, YesNo):
        values = (True, False)
    elif isinstance(field, TrainNumber):
        values = TRAINS
    else:
        # A required field that rejects free text fails to parse until it has samples.
        values = case.samples.get(field.name, (ANYTHING,) if field.required else ())
    return values if field.required else (LEFT_OUT, *values)


def _written(name: str, value: object) -> str:
    return f"{name}={str(value).lower() if isinstance(value, bool) else value}"


def _attempt(case: Case, request: Request) -> Attempt:
    given = (_written(*pair) for pair in request.items() if pair[0] not in ("post", "op"))
    words = " ".join((f"{request['post']} {request['op']}", *given))
    operation = read_operation(case.layout, request, MOMENT)
    if "entry" in operation.fields:
        # There is no journal here, so the cited entry is the post's own report of a train out.
        cited = Cited(operation.post, MOMENT, True, (), Meaning.LEAVES, took_off=True)
        operation = replace(operation, cited=cited)
    return Attempt(words, operation)


def _ways(case: Case, step: Step[Any], post: str, section: str | None) -> Iterator[Attempt]:
    # As in a scenario file, the section is named only where there is a choice.
    where = {"section": section} if section and len(case.layout.sections_at(post)) > 1 else {}
    for values in product(*(_values(case, field) for field in step.fields)):
        chosen = zip(step.fields, values, strict=True)
        given = {**where, **{field.name: v for field, v in chosen if v is not LEFT_OUT}}
        yield _attempt(case, {"post": post, "op": step.op, **given})


def _all(case: Case) -> Iterator[Attempt]:
    if case.requests:
        yield from (_attempt(case, request) for request in case.requests)
        return
    for section in case.layout.sections.values():
        for step, post in product(system_of(case.layout, section.id).steps, section.posts):
            yield from _ways(case, step, post, section.id)
    for op, post in product(case.post_steps, case.layout.posts):
        yield from _ways(case, POST_STEPS[op], post, None)
    yield from (_attempt(case, request) for request in case.also)


def attempts(case: Case) -> Iterator[Attempt]:
    return (attempt for attempt in _all(case) if not case.skips(attempt.operation))
