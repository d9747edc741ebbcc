"""The dashboards for one line and for all of a person's lines."""

import hashlib

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from blockbook.alerts.models import Alert
from blockbook.books.line_runs import RunChoice
from blockbook.diagram.line_diagram import draw
from blockbook.diagram.routes import routes
from blockbook.journal.damaged_lines import readable_lines, warn_of_lines_left_out
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.rights import lines_of, rights_on
from blockbook.supervision.alert_list import AlertRow, alert_rows
from blockbook.supervision.days import Days, GraphForm
from blockbook.supervision.graph_cache import graph_of
from blockbook.supervision.graph_points import MOST_POINTS


@require_safe
@line_page
def dashboard(request: HttpRequest, visit: Visit) -> HttpResponse:
    line, form = visit.line, GraphForm(request.GET)
    now, state = line_clock(line), snapshot_of(line).state
    form.full_clean()
    asked = form.cleaned_data.get("day")
    days = Days.around(line, asked, now.date())
    runs = RunChoice.of(line, days.shown, days.shown, request.GET.get("run"))
    layout = line.layout_on(days.shown)
    names = [each.name(layout) for each in routes(layout) if each.sections]
    route = form.check_route(len(names))
    first_post = next(iter(line.layout.posts.values()))
    context = {
        "line": line,
        "first_post": first_post,
        "may_take_over": visit.rights.may(line.layout, state, "sign_on", first_post.id, ""),
        "clock": now,
        "diagram": draw(line.layout, state),
        "alert_rows": alert_rows(visit, state),
        "form": form,
        "asked": asked,
        "days": days,
        "run_choice": runs,
        "graph": graph_of(line, days.shown, now, route, runs.shown),
        "routes": names,
        "route": route,
        "has_halts": len(line.layout.places) > len(line.layout.posts),
        "most_points": MOST_POINTS,
    }
    return render(request, "supervision/dashboard.html", context)


def _version(lines: list[Line]) -> str:
    """Return a hash that changes with any entry, pulse, alert or minute of a line's clock."""
    alerts = Alert.objects.open().filter(line__in=lines).values_list("pk", "acknowledged_at")
    seen = (
        [(each.pk, each.head, each.pulse, f"{line_clock(each):%H:%M}") for each in lines],
        list(alerts),
    )
    return hashlib.sha256(repr(seen).encode()).hexdigest()


@require_safe
@never_cache
def all_lines(request: HttpRequest) -> HttpResponse:
    """The page polls, because a stream per line would use up a browser's six connections."""
    person = person_of(request)
    lines = readable_lines(lines_of(person), snapshot_of)
    version = _version(lines)
    if request.headers.get("Blockbook-Version") == version:
        return HttpResponse(status=204)
    warn_of_lines_left_out(request, lines)
    boards = []
    by_alert: dict[int, AlertRow] = {}
    for line in lines:
        state = snapshot_of(line).state
        own = alert_rows(Visit(line, rights_on(line.pk, person)), state)
        by_alert |= {row.alert.pk: row for row in own}
        boards.append({"line": line, "diagram": draw(line.layout, state), "alert_rows": own})
    worst_first = Alert.objects.open().filter(line__in=lines).worst_first()
    context = {
        "boards": sorted(boards, key=lambda board: not board["alert_rows"]),
        "alert_rows": [by_alert[alert.pk] for alert in worst_first if alert.pk in by_alert],
    }
    response = render(request, "supervision/all_lines.html", context)
    response.headers["Blockbook-Version"] = version
    return response
