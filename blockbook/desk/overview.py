"""The pages that lead to a desk."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from blockbook.journal.state import snapshot_of
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.rights import lines_of
from blockbook.wording import spoken
from interlock import Layout, Role
from interlock.catalogue import system_of
from interlock.description import TRACK
from interlock.words import say


@require_safe
def lines(request: HttpRequest) -> HttpResponse:
    mine = list(lines_of(person_of(request)))
    if len(mine) == 1:
        return redirect("line", mine[0].pk)
    return render(request, "desk/lines.html", {"lines": mine})


def _works_both_ends(visit: Visit, layout: Layout) -> bool:
    shares = layout.shared_desk and Role.SIGNALLER in visit.rights.roles
    return shares or visit.rights.has_every_role(layout)


@require_safe
@line_page
def line(request: HttpRequest, visit: Visit) -> HttpResponse:
    layout, state = visit.line.layout, snapshot_of(visit.line).state
    posts = [
        {"post": post, "on_duty": state.posts[post.id].on_duty} for post in layout.posts.values()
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
        "posts": posts,
        "sections": sections,
        "is_officer": Role.OFFICER in visit.rights.roles,
        "is_administrator": Role.ADMINISTRATOR in visit.rights.roles,
        "works_both_ends": _works_both_ends(visit, layout),
    }
    return render(request, "desk/line.html", context)
