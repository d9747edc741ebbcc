"""How a Django view starts an event stream without holding a thread or a connection for it.

The view checks the caller's rights as any view does, and answers with `stream`. That leaves a
`Feed` in the request's ASGI scope, and `Streams` carries on from there once Django has finished.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module

from django.conf import settings
from django.contrib.auth import get_user
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils import translation

from blockbook.journal.models import Entry
from blockbook.lines.models import Line
from blockbook.people.models import Person, Token
from blockbook.people.rights import Caller, rights_on

SCOPE_KEY = "blockbook.feed"
RUN = 500
"""The most entries that are read and sent at a time."""


@dataclass
class Feed:
    line: Line
    after: int
    caller: Caller
    render: Callable[[Entry], str]
    """An entry as one line of JSON."""
    beat: Callable[[Line], str] = lambda line: ": still here\n\n"
    """What is sent at the start and every few seconds, to show that the stream is alive."""
    session_key: str | None = None
    language: str | None = field(default_factory=translation.get_language)

    def events(self, entries: list[Entry]) -> str:
        with translation.override(self.language):
            return "".join(f"id: {entry.seq}\ndata: {self.render(entry)}\n\n" for entry in entries)

    def still_allowed(self) -> bool:
        """A stream ends when its token is revoked, or its person signs out or loses their role."""
        caller: object
        if isinstance(self.caller, Token):
            caller = Token.objects.filter(pk=self.caller.pk, revoked_at=None).first()
        else:
            request = HttpRequest()
            request.session = import_module(settings.SESSION_ENGINE).SessionStore(self.session_key)
            caller = get_user(request)
        try:
            return isinstance(caller, Person | Token) and bool(rights_on(self.line.pk, caller))
        except PermissionDenied:
            return False


def entries_after(line_id: str, seq: int) -> list[Entry]:
    return list(Entry.objects.filter(line=line_id, seq__gt=seq).order_by("seq")[:RUN])


def stream(request: HttpRequest, feed: Feed) -> HttpResponse:
    feed.session_key = request.session.session_key
    opening = "retry: 1000\n\n" + feed.beat(feed.line)
    if (scope := request.META.get("asgi.scope")) is not None and request.method == "GET":
        scope[SCOPE_KEY] = feed
    else:
        # A plain WSGI server cannot keep it open. The client gets what there is, and comes back.
        opening += f"id: {feed.after}\n\n" + feed.events(entries_after(feed.line.pk, feed.after))
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return HttpResponse(opening, content_type="text/event-stream; charset=utf-8", headers=headers)
