"""The organiser's pages: the join code, and who holds which post."""

from functools import lru_cache
from typing import Any

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.meetings import codes, guests, posts
from blockbook.people.access import Visit, line_page
from blockbook.people.addresses import qr_code, reach
from blockbook.people.models import Person
from blockbook.text.wording import spoken
from blockbook.training.models import Robot
from blockbook.training.robot_posts import NO_ROBOT, place_robots
from interlock import Malformed, Role
from interlock.post.duty import RELIEVE

# The page is redrawn at every entry, and a QR code is its slowest part.
_drawn = lru_cache(maxsize=16)(qr_code)


def _require_organiser(visit: Visit) -> None:
    codes.require_meeting(visit.line)
    visit.rights.require_administrator()


def _operators(line: Line) -> dict[str, Person]:
    """Returns, by actor id, the line's guests and signallers."""
    signallers = line.appointments.filter(role=Role.SIGNALLER).values("person")
    found = Person.with_guests.filter(Q(guest_of=line) | Q(pk__in=signallers), is_active=True)
    return {person.actor.id: person for person in found.order_by("name", "pk")}


def _invitation(request: HttpRequest, line: Line) -> dict[str, Any]:
    found, code = reach(request), codes.code_of(line)
    return {
        "line": line,
        "reach": found,
        "code": code,
        "qr": code and _drawn(found.site + code.path()),
        "address": found.site + reverse("join-by-code").rstrip("/"),
    }


def _act(request: HttpRequest, visit: Visit) -> None:
    line, places = visit.line, posts.places(visit.line)
    match request.POST.get("do", "").partition(" ")[::2]:
        case "open", "":
            codes.issue(line, replace=False)
        case "replace", "":
            codes.issue(line)
            messages.success(request, _("The code is replaced. Those who have joined stay."))
        case "extend", "":
            codes.extend(line)
        case "close", "":
            codes.withdraw(line)
        case "remove", actor:
            if person := _operators(line).get(actor):
                guests.remove(line, person, visit.rights)
                text = _("%(person)s is removed. To keep them out, also replace the code.")
                messages.success(request, text % {"person": person})
            else:  # An administrator holds a post without the role, and only loses the post.
                posts.vacate(line.pk, actor, visit.rights, RELIEVE)
        case "robots", "":
            empty = [id for id, place in places.items() if not (place.holder or place.has_robot)]
            place_robots(line, visit.rights, dict.fromkeys(empty, Robot.Duty.TIMETABLE))
        case "robot", post:
            place_robots(line, visit.rights, {post: Robot.Duty.TIMETABLE})
        case "no-robot", post:
            place_robots(line, visit.rights, {post: NO_ROBOT})
        case _:
            raise BadRequest("The field “do” names nothing that this page does.")


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def operators(request: HttpRequest, visit: Visit) -> HttpResponse:
    _require_organiser(visit)
    line = visit.line
    if request.method == "POST":
        try:
            _act(request, visit)
        except Malformed as error:
            messages.error(request, spoken(error.cause))
        return redirect("operators", line.pk)
    places = posts.places(line)
    holders = [place.holder.id for place in places.values() if place.holder]
    context = {
        "clock": line_clock(line),
        "places": places.values(),
        "held": len(holders),
        "any_empty": any(not (place.holder or place.has_robot) for place in places.values()),
        "idle": [p.actor for id, p in _operators(line).items() if id not in holders],
        "days": codes.LIFETIME.days,
    }
    return render(request, "meetings/operators.html", context | _invitation(request, line))


@require_safe
@line_page
def join_sheet(request: HttpRequest, visit: Visit) -> HttpResponse:
    """Shows the code for the hall, and below it the code of each post."""
    _require_organiser(visit)
    context = _invitation(request, visit.line)
    code, site = context["code"], context["reach"].site
    if code is None or code.has_run_out:
        return redirect("operators", visit.line.pk)
    cards = [
        (post, qr_code(site + code.path(post.id))) for post in visit.line.layout.posts.values()
    ]
    return render(request, "meetings/sheet.html", context | {"cards": cards})
