"""Lends the dashboard's graph to the timetable's pages, which lie below it in the layers."""

from collections.abc import Sequence

from django import template
from django.template.loader import render_to_string

from blockbook.lines.models import Line
from blockbook.supervision.graph import plot
from blockbook.supervision.graph_plan import as_planned
from blockbook.supervision.graph_points import DayPoints
from blockbook.timetables.plan import Train

register = template.Library()


@register.simple_tag
def planned_graph(line: Line, trains: Sequence[Train]) -> str:
    """The trains are drawn as if they had run, so that each direction has its colour."""
    graph = plot(line.layout, DayPoints([as_planned(line.layout, train) for train in trains], []))
    return (
        render_to_string("supervision/graph.html", {"line": line, "graph": graph}) if graph else ""
    )
