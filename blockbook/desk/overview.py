"""The list of lines and a line's overview page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from blockbook.journal.damaged_lines import readable_lines, warn_of_lines_left_out
from blockbook.journal.record import ACCEPTED
from blockbook.journal.state import snapshot_of
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.rights import lines_ever_of, lines_of
from blockbook.text.wording import spoken
from interlock import Layout, Post, Role
from interlock.engine.catalogue import system_of
from interlock.engine.description import TRACK
from interlock.model.words import say


@require_safe
def lines(request: HttpRequest) -> HttpResponse:
    mine = readable_lines(lines_of(person_of(request)))
    warn_of_lines_left_out(request, mine)
    if len(mine) == 1 and "all" not in request.GET:
        return redirect("line", mine[0].pk)
    archived = readable_lines(lines_ever_of(person_of(request)).archived())
    return render(request, "desk/lines.html", {"lines": mine, "archived": archived})


def _works_both_ends(visit: Visit, layout: Layout) -> bool:
    shares = layout.shared_desk and Role.SIGNALLER in visit.rights.roles
    return shares or visit.rights.has_every_role(layout)


def _first_post(layout: Layout, robots: set[str]) -> Post:
    """Pick a post where a train can start, preferring one without a robot."""
    ends = [end for section in layout.sections.values() for end in section.ends]
    return layout.posts[min(ends, key=robots.__contains__)]


def _done(line: Line) -> dict[str, bool]:
    """Report which setup steps towards a first train are complete."""
    return {
        "people": line.appointments.exists(),
        "timetable": line.timetables.exists(),
        "train": line.entries.filter(train__gt="", outcome=ACCEPTED).exists(),
    }


@require_safe
@line_page
def line(request: HttpRequest, visit: Visit) -> HttpResponse:
    state, layout = snapshot_of(visit.line).state, visit.line.layout
    robots = set(visit.line.robots.values_list("post", flat=True))
    posts = [
        {"post": post, "on_duty": state.posts[post.id].on_duty, "robot": post.id in robots}
        for post in layout.posts.values()
    ]
    sections = [
        {
            "id": section.id,
            "name": layout.section_name(section.id),
            "system": spoken(say(system_of(layout, section.id).label)),
            "track": spoken(say(TRACK.choices[section.track])),
            "stopped": state.sections[section.id].stop is not None,
        }
        for section in layout.sections.values()
    ]
    context = {
        "line": visit.line,
        "visit": visit,
        "posts": posts,
        "sections": sections,
        "gone": [p for p in visit.line.layout_ever.posts.values() if p.id not in layout.posts],
        "is_officer": Role.OFFICER in visit.rights.roles,
        "is_administrator": visit.rights.is_administrator,
        "works_both_ends": _works_both_ends(visit, layout),
    }
    if context["is_administrator"]:
        context["done"] = _done(visit.line) | {"robots": bool(robots)}
        context["first_post"] = _first_post(layout, robots)
    return render(request, "desk/line.html", context)
