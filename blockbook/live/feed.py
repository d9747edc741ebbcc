"""Lets a Django view start an event stream without holding a thread or a connection for it.

The view checks the caller's rights as any view does, and answers with `stream`. That leaves a
`Feed` in the request's ASGI scope, and `Streams` carries on from there once Django has finished.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Protocol, cast

from django.http import HttpRequest, HttpResponse
from django.utils import translation

from blockbook.journal.models import Entry, entries_between
from blockbook.lines.models import Line
from blockbook.people.rights import Caller

SCOPE_KEY = "blockbook.feed"
SLOTS_KEY = "blockbook.slots"
RUN = 100
"""At most this many entries are read and sent at a time, which bounds a slow client's memory."""


class Changes(Protocol):
    """Gives a stream the events that are not entries. The stream has come as far as `seq`."""

    def are_due(self, line: Line, seq: int, alerted: int) -> bool:
        """Answers without a query. No entry after `alerted` has opened or closed an alert."""

    def events(self, line: Line, seq: int) -> str:
        """Returns what has changed since the last call. It may read the database."""


@dataclass(eq=False)
class Feed:
    line: Line
    after: int
    caller: Caller
    render: Callable[[Entry], str]
    """This renders an entry as one line of JSON."""
    kind: Callable[[Entry], Hashable]
    """This gives the cache key of `render`, besides the entry and the language."""
    beat: Callable[[Line], str] = lambda line: ": still here\n\n"
    """This gives the heartbeat, which is sent at the start and then every few seconds."""
    session_key: str | None = None
    language: str | None = field(default_factory=translation.get_language)
    companions: list["Feed"] = field(default_factory=list)
    """These are feeds of other lines, which share this one's connection."""
    changes: Changes | None = None

    def changed(self) -> str:
        with translation.override(self.language):
            return self.changes.events(self.line, self.after) if self.changes else ""

    def events(self, entries: list[Entry]) -> str:
        with translation.override(self.language):
            return "".join(f"id: {entry.seq}\ndata: {self.render(entry)}\n\n" for entry in entries)


def entries_after(line_id: str, seq: int) -> list[Entry]:
    return entries_between(line_id, seq + 1, seq + RUN)


def stream(request: HttpRequest, feed: Feed) -> HttpResponse:
    opening = "retry: 1000\n\n"
    for each in (feed, *feed.companions):
        each.session_key = request.session.session_key
        opening += each.beat(each.line)
    if (scope := request.META.get("asgi.scope")) is not None and request.method == "GET":
        # This comes before taking a slot, so that a failed query leaves none taken.
        opening += feed.changed()
        if (slots := scope.get(SLOTS_KEY)) and (refusal := slots.take(feed.caller.actor.id)):
            return cast(HttpResponse, refusal)
        scope[SCOPE_KEY] = feed
    else:
        # A plain WSGI server cannot keep it open. The client gets what there is, and comes back.
        entries = entries_after(feed.line.pk, feed.after)
        opening += f"id: {feed.after}\n\n" + feed.events(entries)
        feed.after = entries[-1].seq if entries else feed.after
        opening += feed.changed()
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return HttpResponse(opening, content_type="text/event-stream; charset=utf-8", headers=headers)
