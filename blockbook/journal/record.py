"""Defines an entry's content, and the bytes that are stored and hashed for it.

This is a released format: docs/journal.md describes it. Add to it, and keep reading the old.
"""

import hashlib
import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Self

from blockbook.journal.canonical import canonical
from interlock import Actor, Event, Operation, Phrase
from interlock.model.operation import Alert, Settled

FORMAT = 1
NO_HASH = "0" * 64
OPEN_LINE = "open_line"
"""This is entry 0, the title page, which holds the line's description."""
CHANGE_LINE = "change_line"
"""This entry holds a whole new description, which applies from then on."""
ACCEPTED, REFUSED = "accepted", "refused"


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def _stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat()


@dataclass(frozen=True)
class Refused:
    code: str
    rule: Phrase
    detail: Phrase
    offers_stop: bool


@dataclass(frozen=True)
class Record:
    line: str
    seq: int
    previous: str
    recorded_at: datetime
    role: str
    event: Event
    """In a refusal this is what was tried, and nothing follows from it."""
    refused: Refused | None = None

    @property
    def operation(self) -> Operation:
        return self.event.operation

    @property
    def outcome(self) -> str:
        return REFUSED if self.refused else ACCEPTED

    def encode(self) -> str:
        event, operation, refused = self.event, self.operation, self.refused
        always = {
            "format": FORMAT,
            "line": self.line,
            "seq": self.seq,
            "previous": self.previous,
            "recorded_at": _stamp(self.recorded_at),
            "clock": _stamp(operation.now),
            "time": _stamp(operation.time),
            "actor": {"id": operation.actor.id, "name": operation.actor.name, "role": self.role},
            "op": operation.op,
            "outcome": self.outcome,
            "says": event.says.to_json(),
        }
        unless_empty = {
            "post": operation.post,
            "section": operation.section,
            "train": operation.train,
            "fields": operation.fields,
            "facts": event.facts,
            "flags": event.flags,
            "books": event.books,
            "by_bell": event.by_bell,
            "alerts": [[a.kind, a.section, a.subject, a.says.to_json()] for a in event.alerts],
            "settles": [[s.kind, s.section, s.subject] for s in event.settles],
            "refused": refused
            and {
                "code": refused.code,
                "rule": refused.rule.to_json(),
                "detail": refused.detail.to_json(),
                "offers_stop": refused.offers_stop,
            },
        }
        content = always | {name: value for name, value in unless_empty.items() if value}
        return canonical(content)

    @classmethod
    def decode(cls, body: str) -> Self:
        stored: dict[str, Any] = json.loads(body)
        if stored["format"] != FORMAT:
            raise ValueError(f"entry format {stored['format']} is from a later release")
        operation = Operation(
            op=stored["op"],
            post=stored.get("post", ""),
            section=stored.get("section", ""),
            now=datetime.fromisoformat(stored["clock"]),
            time=datetime.fromisoformat(stored["time"]),
            train=stored.get("train", ""),
            fields=stored.get("fields", {}),
            actor=Actor(stored["actor"]["id"], stored["actor"]["name"]),
        )
        event = Event(
            operation=operation,
            says=Phrase.from_json(stored["says"]),
            facts=stored.get("facts", {}),
            flags=tuple(stored.get("flags", ())),
            books=tuple(stored.get("books", ())),
            by_bell=tuple(stored.get("by_bell", ())),
            alerts=tuple(
                Alert(kind, section, subject, Phrase.from_json(says))
                for kind, section, subject, says in stored.get("alerts", ())
            ),
            settles=tuple(Settled(*settled) for settled in stored.get("settles", ())),
        )
        refused = None
        if why := stored.get("refused"):
            rule, detail = Phrase.from_json(why["rule"]), Phrase.from_json(why["detail"])
            refused = Refused(why["code"], rule, detail, why["offers_stop"])
        return cls(
            line=stored["line"],
            seq=stored["seq"],
            previous=stored["previous"],
            recorded_at=datetime.fromisoformat(stored["recorded_at"]),
            role=stored["actor"]["role"],
            event=event,
            refused=refused,
        )
