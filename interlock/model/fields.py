"""Defines and parses the field types of operations and line descriptions."""

import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from difflib import get_close_matches
from typing import Any, Protocol, Self, TypeVar

from interlock.model.layout import Layout
from interlock.model.words import Phrase, Word, joined, say
from interlock.model.words import gettext_noop as _


class Malformed(ValueError):
    """The input is invalid, so no rule is checked. `place` names the field."""

    def __init__(self, place: str, cause: Phrase) -> None:
        super().__init__(f"{place}: {cause}")
        self.place, self.cause = place, cause

    def within(self, outer: str) -> "Malformed":
        return Malformed(f"{outer}.{self.place}" if self.place else outer, self.cause)


def quoted(value: object) -> str:
    """Truncate and sanitise input for quoting in a message."""
    text = value if isinstance(value, str) else repr(value)
    return "".join(c if c.isprintable() else "\N{REPLACEMENT CHARACTER}" for c in text[:40])


def unknown(place: str, value: object, known: Iterable[str]) -> Malformed:
    """Build the error for an unknown name, with the closest match or the choices."""
    names = sorted(known)
    by_case = {name.lower(): name for name in names}
    if close := get_close_matches(quoted(value).lower(), by_case, n=1, cutoff=0.75):
        hint = say(_("Did you mean “{name}”?"), name=by_case[close[0]])
    else:
        listed = ", ".join(names[:20]) + (", …" if len(names) > 20 else "")
        hint = say(_("Choose from: {names}."), names=listed or "–")
    return Malformed(place, joined(say(_("“{value}” is not known."), value=quoted(value)), hint))


@dataclass(frozen=True)
class Field(ABC):
    name: str
    label: str
    _: KW_ONLY
    required: bool = True
    always_asked: bool = False
    """API callers may omit it, but the desk requires it."""

    applies: Callable[[Layout, str, str], bool] = lambda layout, post, section: True
    """The desk asks for the field only at the posts and sections where this holds."""
    only_with: tuple[str, tuple[str, ...]] | None = None
    """The desk asks for the field only while the named choice has one of these values."""

    def asked_with(self, choice: str, *values: str) -> Self:
        return replace(self, only_with=(choice, values))

    def optional(self) -> Self:
        return replace(self, required=False)

    @abstractmethod
    def read(self, value: object) -> Any:
        """Parse the value, or raise `Malformed`."""

    @abstractmethod
    def schema(self) -> dict[str, Any]:
        """Return the JSON Schema."""

    def wrong(self, text: str, **values: Word) -> Malformed:
        return Malformed(self.name, say(text, **values))


@dataclass(frozen=True)
class Text(Field):
    longest: int = 2000

    def read(self, value: object) -> str:
        if not isinstance(value, str):
            raise self.wrong(_("This must be text."))
        text = value.strip().replace("\r\n", "\n")
        if len(text) > self.longest:
            raise self.wrong(_("This may be at most {most} characters long."), most=self.longest)
        if any(unicodedata.category(c) in ("Cc", "Cs") and c not in "\n\t" for c in text):
            raise self.wrong(_("This holds a character that cannot be printed."))
        return text

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "minLength": 1, "maxLength": self.longest}


@dataclass(frozen=True)
class Label(Text):
    """Accepts one short line, such as a name. An integer becomes text."""

    longest: int = 100

    def read(self, value: object) -> str:
        text = super().read(str(value) if type(value) is int else value).replace("\N{NBSP}", " ")
        if not text.isprintable():
            raise self.wrong(_("This holds a character that cannot be printed."))
        return text


@dataclass(frozen=True)
class TrainNumber(Label):
    longest: int = 20

    def read(self, value: object) -> str:
        # Convert to upper case first, as that can lengthen the text.
        return super().read(value.upper() if isinstance(value, str) else value)


@dataclass(frozen=True)
class Identifier(Label):
    """Accepts a URL-safe name."""

    longest: int = 64

    def read(self, value: object) -> str:
        text = super().read(value)
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", text):
            raise self.wrong(
                _("“{value}” cannot be an id. Use letters without accents, digits, - and _."),
                value=quoted(text),
            )
        return text


@dataclass(frozen=True, kw_only=True)
class Named(Label):
    """Accepts the name of something at this post and section, such as a lever."""

    options: Callable[[Layout, str, str], Mapping[str, Word]]


@dataclass(frozen=True, kw_only=True)
class Suggested(Label):
    """Accepts any short line from a program, while the desk offers a choice."""

    options: Callable[[Layout, str, str], Mapping[str, Word]]


@dataclass(frozen=True, kw_only=True)
class Several(Field):
    """Accepts several `Named` values, as a list or comma-separated."""

    options: Callable[[Layout, str, str], Mapping[str, Word]]

    def read(self, value: object) -> list[str]:
        items = value.split(",") if isinstance(value, str) else read_list(self.name, value, 0, 200)
        return sorted({Label(self.name, self.label).read(item) for item in items})

    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": {"type": "string"}, "maxItems": 200}


@dataclass(frozen=True)
class Moment(Label):
    """Accepts a time other than the entry's own, stored in ISO 8601."""

    ahead: bool = False
    """If set, a time of day means its next occurrence, not the nearest."""


@dataclass(frozen=True)
class YesNo(Field):
    def read(self, value: object) -> bool:
        if not isinstance(value, bool):
            raise self.wrong(_("This must be true or false."))
        return value

    def schema(self) -> dict[str, Any]:
        return {"type": "boolean"}


@dataclass(frozen=True)
class Choice(Field):
    choices: Mapping[str, str]
    """Maps stable names to catalogue texts."""

    def read(self, value: object) -> str:
        name = str(value).strip().lower() if type(value) in (str, int) else None
        if name is None or name not in self.choices:
            raise unknown(self.name, value, self.choices)
        return name

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "enum": list(self.choices)}

    def word(self, value: str) -> Phrase:
        return say(self.choices[value])


@dataclass(frozen=True)
class Number(Field):
    least: float
    most: float

    def read(self, value: object) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.wrong(_("This must be a number."))
        if not self.least <= value <= self.most:  # NaN is rejected too.
            raise self.wrong(
                _("This must lie between {least} and {most}."), least=self.least, most=self.most
            )
        return value

    def schema(self) -> dict[str, Any]:
        return {"type": "number", "minimum": self.least, "maximum": self.most}


@dataclass(frozen=True)
class WholeNumber(Number):
    def read(self, value: object) -> int:
        number = super().read(value)
        if number != int(number):
            raise self.wrong(_("This must be a whole number."))
        return int(number)

    def schema(self) -> dict[str, Any]:
        return super().schema() | {"type": "integer"}


@dataclass(frozen=True)
class EntryNumber(WholeNumber):
    """Accepts an earlier entry's `seq`. The journal looks that entry up for the rules."""

    least: float = 1
    most: float = 2**53 - 1


@dataclass(frozen=True, kw_only=True)
class Drawn(WholeNumber):
    """If this number is omitted, the journal draws it at random before the rules run."""

    lots: Callable[[Any, Any], list[int]]
    """Takes the line's state and the operation, and returns the candidates."""


@dataclass(frozen=True)
class Table(Field):
    fields: tuple[Field, ...]

    def read(self, value: object) -> dict[str, Any]:
        try:
            return read_fields(self.fields, read_table(value, [f.name for f in self.fields]))
        except Malformed as error:
            raise error.within(self.name) from None

    def schema(self) -> dict[str, Any]:
        properties = {field.name: field.schema() for field in self.fields}
        return {"type": "object", "properties": properties, "additionalProperties": False}


def blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def read_fields(fields: Iterable[Field], given: Mapping[str, object]) -> dict[str, Any]:
    values = {}
    for field in fields:
        if not blank(value := given.get(field.name)):
            values[field.name] = field.read(value)
        elif field.required:
            raise field.wrong(_("This is required."))
    return values


def read_table(given: object, known: Collection[str]) -> Mapping[str, object]:
    """Check that `given` is a mapping with only known keys."""
    if not isinstance(given, Mapping):
        raise Malformed("", say(_("This must be a set of named values.")))
    for name in given:
        if name not in known:
            raise unknown(quoted(name), name, known)
    return given


class _HasId(Protocol):
    @property
    def id(self) -> str: ...


Part = TypeVar("Part", bound=_HasId)


def read_list(place: str, given: object, least: int, most: int) -> list[object]:
    if not isinstance(given, list) or not least <= len(given) <= most:
        cause = _("This must be a list of {least} to {most}.")
        if least == most:
            cause = _("This must be a list of exactly {least}.")
        raise Malformed(place, say(cause, least=least, most=most))
    return given


def read_by_id(place: str, items: list[object], read: Callable[[object], Part]) -> dict[str, Part]:
    found: dict[str, Part] = {}
    for index, item in enumerate(items):
        try:
            part = read(item)
            if part.id in found:
                raise Malformed("id", say(_("“{value}” is used twice."), value=part.id))
        except Malformed as error:
            raise error.within(f"{place}[{index}]") from None
        found[part.id] = part
    return found


TRAIN = TrainNumber("train", _("Train"))
TEXT = Text("text", _("Remark"))
KM = Number("km", _("Kilometre"), least=-10_000, most=10_000, required=False)
COMPLETE = YesNo("complete", _("Tail signal seen"), required=False)
