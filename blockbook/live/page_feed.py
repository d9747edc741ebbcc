"""The stream of a browser's pages. One connection carries the lines of all its tabs."""

import json
from collections.abc import Collection

from django.utils import timezone

from blockbook.journal.models import Entry
from blockbook.lines.clock import line_clock, standing_for
from blockbook.lines.models import Line
from blockbook.live.feed import RUN, Feed, entries_after
from blockbook.live.news import news_of
from blockbook.people.models import Person
from blockbook.people.rights import lines_of

MOST_LINES = 50


def _is_own(entry: Entry, person: Person) -> bool:
    return entry.record.operation.actor == person.actor


def _news(line: Line, entry: Entry, person: Person) -> dict[str, object]:
    news = news_of(line.layout, entry, _is_own(entry, person))
    return news | {"lineId": line.pk, "seq": entry.seq, "alerts": bool(entry.record.event.alerts)}


def _feed(line: Line, person: Person) -> Feed:
    def clock_event(line: Line) -> str:
        reading = {
            "line": line_clock(line).timestamp() * 1000,
            "server": timezone.now().timestamp() * 1000,
            "rate": line.clock_rate,
            "paused": line.clock_paused,
            "stands": standing_for(line, timezone.now()).total_seconds() * 1000,
            "pulse": line.pulse,
            "lineId": line.pk,
            "stamp": line.stamp,
            "seq": feed.after,
            "person": str(person.pk),
        }
        return f"event: clock\ndata: {json.dumps(reading)}\n\n"

    feed: Feed = Feed(
        line,
        line.seq,
        person,
        render=lambda entry: json.dumps(_news(feed.line, entry, person)),
        # A layout change also changes `pulse`, so the key covers it.
        kind=lambda entry: ("news", feed.line.pulse, _is_own(entry, person)),
        beat=clock_event,
    )
    return feed


def page_feed(line: Line, person: Person, also: Collection[str]) -> Feed:
    """Leaves out any further line that the person may not read. Its tab then hears nothing."""
    feed = _feed(line, person)
    if also:
        wanted = {*also} - {line.pk}
        others = [other for other in lines_of(person) if other.pk in wanted]
        feed.companions = [_feed(other, person) for other in others[:MOST_LINES]]
    return feed


def missed_news(line: Line, person: Person, after: int) -> list[dict[str, object]]:
    """Gives the news since an entry, or only the latest of it after a long absence."""
    after = min(max(after, line.seq - RUN), line.seq)
    return [_news(line, entry, person) for entry in entries_after(line.pk, after)]
