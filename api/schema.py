"""Builds the OpenAPI schemas of operations and lines from the rules' own declarations."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.openapi import AutoSchema

from api.schema_parts import Schema, ref
from api.serializers import ProblemSerializer
from api.state_schema import state_schemas
from api.webhook_schema import message_schemas, webhooks
from blockbook.journal.writer import MOST_AT_ONCE
from blockbook.service.problems import PROBLEM_TYPE
from interlock.engine import description
from interlock.engine.catalogue import declarations
from interlock.engine.meanings import operations_meaning
from interlock.engine.parser import fields_of
from interlock.model.fields import Field
from interlock.model.rulebook import Meaning, Step

PROBLEMS = {
    "400": "Malformed. The problem names the field.",
    "401": "Not signed in.",
    "403": "Not allowed.",
    "404": "No such line or post.",
    "429": "Too many requests. Retry-After says how many seconds to wait.",
    "503": "The database cannot be reached, or the server is busy.",
}
BODY_PROBLEMS = {
    "408": "The body took too long to arrive.",
    "413": "The body is too large.",
    "415": "The body is not of a type it takes.",
}


def json_body(name: str) -> Schema:
    return {"application/json": ref(name)}


class ProblemSchema(AutoSchema):
    """Adds the problems that any route can answer with."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Schema | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            self.resolve_serializer(ProblemSerializer, "response")
            content = {PROBLEM_TYPE: {"schema": ref("Problem")}}
            for status, words in (
                PROBLEMS | (BODY_PROBLEMS if self.method in ("POST", "PUT", "PATCH") else {})
            ).items():
                operation["responses"].setdefault(
                    status, {"description": words, "content": content}
                )
        return operation


def _object(fields: Iterable[Field], **more: Schema) -> Schema:
    fields = list(fields)
    return {
        "type": "object",
        "properties": {f.name: f.schema() | {"title": f.label} for f in fields} | more,
        "required": [field.name for field in fields if field.required] + list(more),
    }


def _operation(op: str, variants: tuple[Step[Any], ...]) -> Schema:
    """Where systems differ in an operation's fields, the schema takes what any of them takes."""
    shapes = [_object(fields_of(step)) for step in variants]
    properties: Schema = {
        "op": {"type": "string", "const": op},
        "post": {"type": "string", "description": "Where it is done."},
        "section": {"type": "string", "description": "May be left out when the post has one."},
        "time": {"type": "string", "description": "HH:MM, HH:MM:SS or ISO 8601."},
    }
    for name in dict.fromkeys(name for shape in shapes for name in shape["properties"]):
        kinds = [shape["properties"][name] for shape in shapes if name in shape["properties"]]
        kinds = [kind for index, kind in enumerate(kinds) if kind not in kinds[:index]]
        properties[name] = kinds[0] if len(kinds) == 1 else {"anyOf": kinds}
    required = [n for n in shapes[0]["required"] if all(n in s["required"] for s in shapes)]
    step = variants[0]
    needs = dict.fromkeys(f"- {g.needs} (`{g.code}`, {g.rule})" for v in variants for g in v.guards)
    words = [f"{step.label}. By: {', '.join(step.roles)}."]
    words += ["Needs, where the block system has the condition:", "\n".join(needs)] if needs else []
    return {
        "type": "object",
        # Generators name a class and its module after this, and a bare "D" clashes with their own.
        "title": f"op.{op}",
        "description": "\n\n".join(words),
        "properties": properties,
        "required": ["op", "post", *required],
    }


def _list_of(items: Schema, least: int, most: int) -> Schema:
    return {"type": "array", "items": items, "minItems": least, "maxItems": most}


def add_rules(result: Schema, **kwargs: Any) -> Schema:
    operations = {f"op.{op}": _operation(op, steps) for op, steps in declarations().items()}
    offer = operations_meaning(Meaning.OFFERS)[0]
    post_ids = _list_of({"type": "string"}, 2, description.MOST_POSTS)
    section = _object((*description.SECTION_FIELDS, *description.OPTION_FIELDS), posts=post_ids)
    halt = _object(description.HALT_FIELDS)
    section["properties"]["halts"] = _list_of(halt, 0, description.MOST_HALTS)
    result["components"]["schemas"] |= operations | {
        "Operation": {
            "oneOf": [ref(name) for name in operations],
            "discriminator": {
                "propertyName": "op",
                "mapping": {op: ref(f"op.{op}")["$ref"] for op in declarations()},
            },
            "examples": [{"op": offer, "post": "p1", "train": "3020", "time": "08:05"}],
        },
        "Batch": _object((), operations=_list_of(ref("Operation"), 0, MOST_AT_ONCE)),
        "LineDescription": _object(
            description.LINE_FIELDS,
            posts=_list_of(ref("PostDescription"), 2, description.MOST_POSTS),
            sections=_list_of(ref("SectionDescription"), 1, description.MOST_SECTIONS),
        ),
        "PostDescription": _object(description.POST_FIELDS),
        "SectionDescription": section,
        **state_schemas(),
        **message_schemas(),
    }
    result["webhooks"] = webhooks()
    return result
