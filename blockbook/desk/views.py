"""The desk, and the stream that keeps it up to date."""

from typing import Any

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from blockbook.desk.bar import Bar
from blockbook.desk.frame import Frame
from blockbook.desk.panels import Desk
from blockbook.desk.part_inputs import viewpoint
from blockbook.desk.parts import HELD, Parts
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.live.feed import stream
from blockbook.live.page_feed import missed_news, page_feed
from blockbook.people.access import Visit, line_page, person_of
from blockbook.timetables.progress import progress
from blockbook.training.mishaps import current
from blockbook.training.symptoms import clock_error
from interlock import Post, Role, Section


def _show(
    request: HttpRequest, visit: Visit, places: list[tuple[Post, tuple[Section, ...]]], **more: Any
) -> HttpResponse:
    snapshot, one_go = snapshot_of(visit.line), request.COOKIES.get("one_go") == "on"
    planned = progress(visit.line, line_clock(visit.line))
    mishaps = current(visit.line)
    # Desks shown side by side share the line's clock, so no clock error applies.
    error = clock_error(mishaps if len(places) == 1 else [], places[0][0].id)
    desks = [Desk(visit, snapshot, *place, one_go, planned, mishaps) for place in places]
    parts = Parts(viewpoint(visit, one_go), request.headers.get(HELD, ""))
    context = {
        "visit": visit,
        "line": visit.line,
        "clock": line_clock(visit.line) + error,
        "clock_error": error,
        "mishaps": mishaps,
        "desks": desks,
        "bar": Bar(desks),
        "one_go": one_go,
        "parts": parts,
    }
    if HELD in request.headers:
        render_to_string("desk/refresh.html", context | more, request)
        return JsonResponse(parts.answer())
    return render(request, "desk/desk.html", context | more)


@require_safe
@line_page
def desk(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    place = visit.post(post)
    return _show(request, visit, [(place, visit.line.layout.sections_at(post))], title=place.name)


@require_safe
@line_page
def both_ends(request: HttpRequest, visit: Visit, section: str) -> HttpResponse:
    found = visit.section(section)
    places = [(visit.post(post), (found,)) for post in found.posts]
    return _show(
        request, visit, [*places], title=visit.line.layout.section_name(section), side_by_side=True
    )


@require_safe
@line_page
def officer(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    """Show the officer's page, which is laid out for a phone on the track."""
    layout, place, snapshot = visit.line.layout, visit.post(post), snapshot_of(visit.line)
    desk = Desk(visit, snapshot, place, layout.sections_at(post), one_go=False)
    context = {
        "line": visit.line,
        "clock": line_clock(visit.line),
        "desks": [desk],
        "frame": Frame(visit, snapshot, place, Role.OFFICER),
        "stoppable": [
            (section.id, layout.section_name(section.id))
            for section in desk.sections
            if desk.may("stop_traffic", section.id)
        ],
    }
    return render(request, "frame/officer.html", context)


@require_safe
@line_page
def live(request: HttpRequest, visit: Visit) -> HttpResponse:
    """Stream just enough for a page to ring its bell and know when to refresh.

    Each `also` adds a line. `missed` asks for the news after that entry, in place of a stream.
    """
    person = person_of(request)
    if "missed" not in request.GET:
        return stream(request, page_feed(visit.line, person, request.GET.getlist("also")))
    try:
        after = int(request.GET["missed"])
    except ValueError:
        raise BadRequest from None
    return JsonResponse(missed_news(visit.line, person, after), safe=False)
