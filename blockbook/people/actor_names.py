"""Names an actor for a reader, so that nobody passes for another.

The marks follow from the actor's id, so old entries get them too. Like a guest's mark, they come
first and are the same in every language.
"""

import hashlib
import time
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from blockbook.people.models import Person
from interlock import Actor

SECONDS_KEPT = 60
"""A change of name that was made on another server shows after this long at most."""


@dataclass(frozen=True)
class Directory:
    bearers: dict[str, set[str]]
    """It gives the ids of the accounts that now have each name."""
    ids: frozenset[str]
    digest: str
    read_at: float

    def is_ambiguous(self, actor: Actor) -> bool:
        """A former name counts too, because others may have borne it since."""
        bearers = self.bearers.get(_as_read(actor.name), set())
        return bearers != {actor.id} if actor.id in self.ids else bool(bearers)


def shown_name(actor: Actor) -> str:
    kind, _, number = actor.id.partition(":")
    if kind == "guest":
        return actor.name  # It has its mark, and no other guest of the line has that name.
    name = _without_marks(actor.name)
    match kind:
        case "token":
            return f"[token {number}] {name}"
        case "robot":
            return "[robot]"
        case "command":
            return f"[{name}]"
        case "person" if directory().is_ambiguous(actor):
            return f"[#{number}] {name}"
    return name


def directory() -> Directory:
    """Keeps the accounts' names for a while, because a book names an actor in every row."""
    if time.monotonic() - _read().read_at > SECONDS_KEPT:
        _read.cache_clear()
    return _read()


@lru_cache(maxsize=1)
def _read() -> Directory:
    actors = [each.actor for each in Person.objects.only("name", "username", "guest_of")]
    bearers = defaultdict(set)
    for actor in actors:
        bearers[_as_read(actor.name)].add(actor.id)
    digest = hashlib.sha256(ascii(actors).encode()).hexdigest()
    return Directory(dict(bearers), frozenset(a.id for a in actors), digest, time.monotonic())


@receiver(post_save, sender=Person)
def _forget(**kwargs: Any) -> None:
    _read.cache_clear()


def _without_marks(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name)
    return plain.replace("[", "(").replace("]", ")") if "[" in plain else name


@lru_cache(maxsize=4096)
def _as_read(name: str) -> str:
    """Leaves out what a reader overlooks: case, spacing and invisible signs."""
    plain = unicodedata.normalize("NFKC", _without_marks(name)).casefold()
    return "".join(sign for sign in plain if unicodedata.category(sign)[0] not in "CZ")
