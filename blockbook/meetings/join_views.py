"""The pages on which an operator joins a meeting, and picks or changes their post."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from blockbook.lines.models import Line
from blockbook.meetings import codes, guests, posts
from blockbook.meetings.forms import GuestForm, PostForm
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.models import Person
from blockbook.people.rights import rights_on
from blockbook.people.views import BACKEND


def _picking(
    request: HttpRequest, line: Line, person: Person | None, take: Callable[..., None]
) -> HttpResponse:
    """Shows the posts, and calls `take` with the form's fields once one is picked."""
    sent = request.POST if request.method == "POST" else None
    form = PostForm(sent) if person else GuestForm(sent, initial={"ticket": guests.new_ticket()})
    asked = None
    if form.is_valid():
        try:
            take(**form.cleaned_data)
            return redirect("desk", line.pk, form.cleaned_data["post"])
        except posts.Held:
            asked = form.cleaned_data["post"]
        except ValidationError as error:
            form.add_error(None, error)
        line.refresh_from_db()
    places = posts.places(line)
    own = [p for p in places.values() if person and p.holder and p.holder.id == person.actor.id]
    scanned = places.get(request.GET.get("post", ""))
    if scanned and not sent and any(scanned is place for place in own):
        return redirect("desk", line.pk, scanned.post.id)
    context = {
        "line": line,
        "person": person,
        "form": form,
        "own": own,
        "chosen": places.get(asked) if asked else scanned,
        "free": [place for place in places.values() if not place.holder],
        "held": [p for p in places.values() if p.holder and not any(p is each for each in own)],
    }
    status = 409 if asked else 400 if form.errors else 200
    return render(request, "meetings/pick.html", context, status=status)


@login_not_required
@require_safe
def join_by_code(request: HttpRequest) -> HttpResponse:
    """Leaves the checking to `join`, so that one address has all the tries to count."""
    if typed := codes.bare(request.GET.get("code", "")):
        return redirect("join", typed)
    return render(request, "meetings/code.html")


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def join(request: HttpRequest, code: str) -> HttpResponse:
    """Opening the link joins nobody, since chat programs and cameras open links by themselves."""
    found = codes.find(code)
    if found is None:
        error = _("No meeting has this code. It may be mistyped, or have been replaced.")
        return render(request, "meetings/code.html", {"typed": code, "error": error}, status=404)
    present = request.user if isinstance(request.user, Person) else None
    person = present if present and present.guest_of_id in (None, found.line_id) else None
    if found.has_run_out:
        if person and person.is_guest:  # They are in already, and only want the post.
            return _changing(request, found.line, person)
        error = _("This code has run out. Ask the organiser for the new one.")
        return render(request, "meetings/code.html", {"error": error}, status=410)

    def take(**fields: Any) -> None:
        joined = guests.join(found, person, **fields)
        if person is None:
            if present:  # This browser was a guest of another meeting, and cannot go back.
                guests.leave(present)
            login(request, joined, BACKEND)

    return _picking(request, found.line, person, take)


def _changing(request: HttpRequest, line: Line, person: Person) -> HttpResponse:
    rights = rights_on(line.pk, person)
    if not posts.may_hold(rights):
        raise PermissionDenied(_("Only a signaller holds a post."))
    return _picking(request, line, person, partial(posts.move, line, rights))


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def change_post(request: HttpRequest, visit: Visit) -> HttpResponse:
    codes.require_meeting(visit.line)
    return _changing(request, visit.line, person_of(request))
