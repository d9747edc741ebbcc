"""Relieves a deactivated person of their posts, by entries, so that a replay gives the same."""

from contextlib import suppress
from typing import Any

from blockbook.background.jobs import for_each
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import Stale, enter
from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.people.rights import Rights
from interlock import Actor, Role
from interlock.post.duty import RELIEVE


def relieve_everywhere(person: Person, by: Actor, **kwargs: Any) -> None:
    rights = Rights(by, frozenset({Role.SUPERVISOR}))

    def relieve(line: Line) -> None:
        while True:
            snapshot = snapshot_of(line)
            requests = [
                {"post": post, "op": RELIEVE.op}
                for post, state in snapshot.state.posts.items()
                if state.on_duty and state.on_duty.id == person.actor.id
            ]
            # Somebody else may have taken the post since it was read.
            with suppress(Stale):
                if requests:
                    enter(line.pk, rights, requests, seen=snapshot.seq)
                return
            line.refresh_from_db()

    for_each(Line.objects.in_use(), "Relieving a deactivated person", relieve)
