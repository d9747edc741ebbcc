"""The schema of a line's state. A section's follows from the rules' own types."""

from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from api.schema_parts import Schema, list_of, map_of, record, ref
from interlock.engine.catalogue import declarations
from interlock.model.views import SectionView, TrackView
from interlock.systems.telephone.exchanges import Phase

_PLAIN = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}
TEXT, YES_NO = {"type": "string"}, {"type": "boolean"}
TEXT_OR_NULL = {"type": ["string", "null"]}


def _one_of(*words: str) -> Schema:
    return {"type": "string", "enum": list(words)}


# These say more than the rules' own types do.
_REFINED: dict[tuple[object, str], Schema] = {
    (SectionView, "due"): list_of(ref("DueStep"))
    | {"description": "The operations that the section waits for."},
    (SectionView, "tracks"): map_of(ref("Track"))
    | {"description": "`single`, or by the end post that trains run towards."},
    (TrackView, "phase"): _one_of(*(phase.value for phase in Phase))
    | {"description": "On a track that is worked by announcements."},
    (TrackView, "trains"): list_of(TEXT) | {"description": "Those on record as inside."},
    (TrackView, "windows"): map_of(map_of(_one_of("red", "white")))
    | {"description": "By post, while instruments are in use."},
}


def _view(view: Any, named: Schema) -> Schema:
    hints = get_type_hints(view)
    properties = {key: _REFINED.get((view, key)) or _of(hint, named) for key, hint in hints.items()}
    return record(**properties) | {"required": [k for k in hints if k in view.__required_keys__]}


def _of(hint: Any, named: Schema) -> Schema:
    """Returns the schema of a type, and adds the views inside it to `named`."""
    origin, inner = get_origin(hint), get_args(hint)
    if is_typeddict(hint):
        name = hint.__name__.removesuffix("View")
        named[name] = _view(hint, named)
        return ref(name)
    if origin in (Union, UnionType):
        kinds = [_of(each, named) for each in inner]
        if all(kind.keys() == {"type"} for kind in kinds):
            return {"type": [kind["type"] for kind in kinds]}
        return {"oneOf": kinds}
    if origin is Literal:
        return _one_of(*inner)
    if origin in (list, dict):
        return (list_of if origin is list else map_of)(_of(inner[-1], named))
    return {"type": _PLAIN[hint]}


def _post() -> Schema:
    protection = record(works=TEXT, device=TEXT_OR_NULL, sealed=YES_NO)
    works = record(
        name=TEXT, article=TEXT, acknowledged=YES_NO, exchange=TEXT_OR_NULL, order=TEXT_OR_NULL
    )
    return record(
        on_duty=TEXT_OR_NULL | {"description": "The name of who has signed on."},
        on_duty_id=TEXT_OR_NULL | {"description": "Like an entry's `actor_id`."},
        levers=map_of(
            record(position=_one_of("normal", "reverse"), protection=list_of(protection))
        ),
        works=list_of(works),
        messages=list_of(record(number={"type": "integer"}, form=TEXT, **{"for": TEXT})),
    )


def state_schemas() -> Schema:
    named: Schema = {}
    section, track = _view(SectionView, named), _view(TrackView, named)
    due = record(post=TEXT, op=_one_of(*declarations()), train=TEXT_OR_NULL) | {
        "description": "It also has those of the operation's own fields that are already known.",
        "additionalProperties": True,
    }
    state = record(
        seq={"type": "integer"},
        clock=TEXT | {"format": "date-time", "description": "The line's clock."},
        sections=map_of(ref("SectionState")),
        posts=map_of(ref("PostState")),
    )
    return named | {
        "State": state,
        "SectionState": section,
        "Track": track,
        "DueStep": due,
        "PostState": _post(),
    }
