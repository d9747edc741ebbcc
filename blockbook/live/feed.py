"""How a Django view starts an event stream without holding a thread or a connection for it.

The view checks the caller's rights as any view does, and answers with `stream`. That leaves a
`Feed` in the request's ASGI scope, and `Streams` carries on from there once Django has finished.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import cast

from django.http import HttpRequest, HttpResponse
from django.utils import translation

from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.people.rights import Caller

SCOPE_KEY = "blockbook.feed"
PLACES_KEY = "blockbook.places"
RUN = 100
"""The most entries that are read and sent at a time, and so all that a slow reader holds."""


@dataclass(eq=False)
class Feed:
    line: Line
    after: int
    caller: Caller
    render: Callable[[Entry], str]
    """An entry as one line of JSON."""
    kind: Callable[[Entry], Hashable]
    """All that `render` depends on, but for the entry and the language. Feeds that agree share."""
    beat: Callable[[Line], str] = lambda line: ": still here\n\n"
    """What is sent at the start and every few seconds, to show that the stream is alive."""
    session_key: str | None = None
    language: str | None = field(default_factory=translation.get_language)

    def events(self, entries: list[Entry]) -> str:
        with translation.override(self.language):
            return "".join(f"id: {entry.seq}\ndata: {self.render(entry)}\n\n" for entry in entries)


def entries_after(line_id: str, seq: int) -> list[Entry]:
    return list(Entry.objects.filter(line=line_id, seq__gt=seq).order_by("seq")[:RUN])


def stream(request: HttpRequest, feed: Feed) -> HttpResponse:
    feed.session_key = request.session.session_key
    opening = "retry: 1000\n\n" + feed.beat(feed.line)
    if (scope := request.META.get("asgi.scope")) is not None and request.method == "GET":
        if (places := scope.get(PLACES_KEY)) and (refusal := places.take(feed.caller.actor.id)):
            return cast(HttpResponse, refusal)
        scope[SCOPE_KEY] = feed
    else:
        # A plain WSGI server cannot keep it open. The client gets what there is, and comes back.
        opening += f"id: {feed.after}\n\n" + feed.events(entries_after(feed.line.pk, feed.after))
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return HttpResponse(opening, content_type="text/event-stream; charset=utf-8", headers=headers)
