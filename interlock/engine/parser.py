"""Parses a request into an `Operation`, or raises `Malformed` naming the field."""

from collections.abc import Mapping
from datetime import UTC, datetime
from functools import cache
from typing import Any

from interlock.engine.catalogue import POST_STEPS, declaration_for, declarations
from interlock.model import clock
from interlock.model.fields import (
    TEXT,
    TRAIN,
    Field,
    Malformed,
    Moment,
    Named,
    Several,
    blank,
    read_fields,
    read_table,
    unknown,
)
from interlock.model.layout import Layout
from interlock.model.operation import NOBODY, Operation
from interlock.model.rulebook import Step
from interlock.model.state import Actor
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

_ALWAYS_WELCOME = (TRAIN.optional(), TEXT.optional())


def fields_of(step: Step[Any]) -> tuple[Field, ...]:
    """Return the step's fields plus those that any operation accepts."""
    own = {field.name for field in step.fields}
    return (*step.fields, *(field for field in _ALWAYS_WELCOME if field.name not in own))


@cache
def _known_names() -> frozenset[str]:
    # Callers often reuse one set of fields for several operations, so other operations' fields
    # are ignored. An unknown name is a typo, and ignoring it would lose data.
    steps = (step for variants in declarations().values() for step in variants)
    names = {field.name for step in steps for field in fields_of(step)}
    return frozenset({"op", "post", "section", "time", *names})


def _one_of(given: Mapping[str, object], name: str, known: Mapping[str, object]) -> str:
    value = given.get(name)
    if blank(value):
        raise Malformed(name, say(_("This is required.")))
    text = str(value) if type(value) is int else value
    if not isinstance(text, str) or text not in known:
        raise unknown(name, value, known)
    return text


def _section(layout: Layout, given: Mapping[str, object], op: str, post: str) -> str:
    here = [section.id for section in layout.sections_at(post)]
    words = {"post": layout.posts[post].name, "sections": ", ".join(here) or "–"}
    if not blank(given.get("section")):
        if (section := _one_of(given, "section", layout.sections)) in here:
            return section
        cause = _("{post} does not lie on that section. Its sections are: {sections}.")
    elif op in POST_STEPS:
        return ""
    elif len(here) == 1:
        return here[0]
    else:
        cause = _("Say which section of {post} is meant: {sections}.")
    raise Malformed("section", say(cause, **words))


def _on_this_line(
    layout: Layout, post: str, section: str, now: datetime, field: Field, value: Any
) -> Any:
    """Finish parsing a field that needs the layout or the clock."""
    if isinstance(field, Moment):
        return clock.read_moment(value, now, layout.zone, field.name, field.ahead).isoformat()
    if isinstance(field, Named | Several):
        options = field.options(layout, post, section)
        for name in value if isinstance(field, Several) else [value]:
            if name not in options:
                raise unknown(field.name, name, options)
    return value


def read_operation(
    layout: Layout, given: object, now: datetime, actor: Actor = NOBODY
) -> Operation:
    """Parse one operation from the API's JSON. `now` is the line's clock."""
    table = read_table(given, _known_names())
    op = _one_of(table, "op", declarations())
    post = _one_of(table, "post", layout.posts)
    section = _section(layout, table, op, post)
    step, now = declaration_for(layout, op, section), now.astimezone(UTC)
    fields = read_fields(fields_of(step), table)
    for field in step.fields:
        if field.name in fields:
            fields[field.name] = _on_this_line(
                layout, post, section, now, field, fields[field.name]
            )
    train = fields.pop("train", "")

    written = now if blank(table.get("time")) else clock.read_time(table["time"], now, layout.zone)
    if isinstance(written, datetime):
        time, undated = written.replace(microsecond=0), None
    else:
        time, undated = clock.nearest(written, now, layout.zone), written
    operation = Operation(op, post, section, now, time, train, fields, actor, undated)
    if step.check:
        step.check(layout, operation)
    return operation
