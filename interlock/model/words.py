"""Keeps sentences untranslated, so that each reader gets their own language."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from string import Formatter
from typing import Any


def gettext_noop(text: str) -> str:
    """Mark a text for the message catalogue. The rules themselves translate nothing."""
    return text


@dataclass(frozen=True)
class Phrase:
    """A catalogue text, and the values for its `{placeholders}`.

    A plain value is never translated or formatted again, so what people typed stays as it is.
    """

    text: str
    values: Mapping[str, Word] = field(default_factory=dict)

    def render(self, translate: Callable[[str], str] = str) -> str:
        words = {
            name: value.render(translate) if isinstance(value, Phrase) else value
            for name, value in self.values.items()
        }
        return translate(self.text).format_map(words)

    def __str__(self) -> str:
        return self.render()

    def to_json(self) -> dict[str, Any]:
        values = {k: v.to_json() if isinstance(v, Phrase) else v for k, v in self.values.items()}
        return {"text": self.text, "values": values} if values else {"text": self.text}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Phrase:
        values = stored.get("values", {})
        return cls(
            stored["text"],
            {k: cls.from_json(v) if isinstance(v, dict) else v for k, v in values.items()},
        )


Word = str | int | float | Phrase


def say(text: str, /, **values: Word) -> Phrase:
    return Phrase(text, values)


def joined(*phrases: Phrase, by: str = " ") -> Phrase:
    if len(phrases) == 1:
        return phrases[0]
    values = {f"p{index}": phrase for index, phrase in enumerate(phrases)}
    return Phrase(by.join(f"{{{name}}}" for name in values), values)


@cache
def placeholders(text: str) -> tuple[str, ...]:
    return tuple(name for _, name, _, _ in Formatter().parse(text) if name)
