"""A day's graph as HTML. Every open dashboard asks for it after every entry, and few change it."""

from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import lru_cache

from django.template.loader import render_to_string
from django.utils.translation import get_language

from blockbook.lines.models import Line
from blockbook.supervision.graph import plot
from blockbook.supervision.runs import latest_drawn, traffic_of


@dataclass(frozen=True)
class Drawn:
    html: str
    """Empty if there is nothing to draw."""
    trains: int
    cut_short: bool


@lru_cache(maxsize=16)
def _drawn(line: Line, day: date, now: datetime | None, *_depends_on: object) -> Drawn:
    traffic = traffic_of(line, day)
    graph = plot(line.layout, traffic, now)
    html = (
        render_to_string("supervision/graph.html", {"line": line, "graph": graph}) if graph else ""
    )
    return Drawn(html, len({run.train for run in traffic.runs}), traffic.cut_short)


def graph_of(line: Line, day: date, now: datetime) -> Drawn:
    minute = now.astimezone(UTC).replace(second=0, microsecond=0) if day == now.date() else None
    return _drawn(line, day, minute, line.description, *latest_drawn(line, day), get_language())
