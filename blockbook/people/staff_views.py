"""The pages on which an administrator keeps a line's people."""

from contextlib import suppress

from django.contrib import messages
from django.db import IntegrityError, transaction
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from blockbook.lines.models import Line
from blockbook.people import invitations, staff, staff_plans
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.accounts import locked_as_administrator
from blockbook.people.addresses import opened_by, qr_code, reach
from blockbook.people.models import Person
from blockbook.people.staff_forms import KnownPersonForm, NewPersonForm, PastedListForm, PersonForm


def _link_page(request: HttpRequest, line: Line, person: Person, path: str) -> HttpResponse:
    """Shows the link without a redirect, which would put the secret in a cookie or the session."""
    found = reach(request)
    here_only = found.obstacle in ("loopback", "no network")
    link = (opened_by(request) if here_only else found.site) + path
    context = {
        "line": line,
        "person": person,
        "link": link,
        "code": None if here_only else qr_code(link),
        "reach": found,
        "days": invitations.LIFETIME.days,
    }
    return render(request, "people/link.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def people(request: HttpRequest, visit: Visit) -> HttpResponse:
    visit.rights.require_administrator()
    line, acting = visit.line, person_of(request)
    is_known = "known-username" in request.POST
    known = KnownPersonForm(request.POST if is_known else None)
    new = NewPersonForm(request.POST if request.method == "POST" and not is_known else None)
    if known.is_valid():
        found = known.cleaned_data["username"]
        with locked_as_administrator(acting, line, found.pk):
            for role in known.cleaned_data["roles"]:
                found.appointments.get_or_create(line=line, role=role)
        messages.success(request, _("%(person)s is on this line now.") % {"person": found})
        return redirect("people", line.pk)
    if new.is_valid():
        try:
            with transaction.atomic():
                added = staff.add_person(new, line)
                path = invitations.invite(acting, added)
            return _link_page(request, line, added, path)
        except IntegrityError:  # a double click
            new.add_error("username", _("Somebody already has this user name."))
    here = Prefetch("appointments", line.appointments.order_by("role"), to_attr="here")
    listed = list(staff.people_of(line, acting).prefetch_related(here))
    listed.sort(key=lambda each: (not each.is_active, not vars(each)["here"], str(each).casefold()))
    context = {"line": line, "people": listed, "new": new, "known": known}
    status = 400 if new.errors or known.errors else 200
    return render(request, "people/people.html", context, status=status)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def person(request: HttpRequest, visit: Visit, person_id: int) -> HttpResponse:
    visit.rights.require_administrator()
    line, acting = visit.line, person_of(request)
    shown = get_object_or_404(staff.people_of(line, acting), pk=person_id)
    if request.method != "POST":
        form = PersonForm(None, acting, shown, line)
    else:
        with locked_as_administrator(acting, line, person_id) as (acting, locked):
            if request.POST.get("do") == "link":
                return _link_page(request, line, locked, invitations.invite(acting, locked))
            form = PersonForm(request.POST, acting, locked, line)
            if form.is_valid():
                staff.change_person(form, line, acting)
                messages.success(request, _("%(person)s is saved.") % {"person": locked})
                return redirect("people", line.pk)
    context = {
        "line": line,
        "person": shown,
        "form": form,
        "may_invite": invitations.may_invite(acting, shown),
    }
    return render(request, "people/person.html", context, status=400 if form.errors else 200)


def _sheet(
    request: HttpRequest, line: Line, links: list[tuple[staff_plans.Planned, str]]
) -> HttpResponse:
    if not links:
        messages.success(request, _("Everybody in the list is on this line now."))
        return redirect("people", line.pk)
    found = reach(request)
    cards = [
        {"person": planned.person, "link": found.site + path, "code": qr_code(found.site + path)}
        for planned, path in links
    ]
    context = {"line": line, "cards": cards, "reach": found, "days": invitations.LIFETIME.days}
    return render(request, "people/links.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def pasted_list(request: HttpRequest, visit: Visit) -> HttpResponse:
    """Adds people only as the preview showed them. If anything differs, it is shown again."""
    visit.rights.require_administrator()
    line, acting = visit.line, person_of(request)
    form, plan = PastedListForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        listed, roles, links = form.cleaned_data["people"], form.cleaned_data["roles"], None
        plan = staff_plans.plan(listed, roles, line, acting, list(staff.people_of(line, acting)))
        if not plan.problems and request.POST.get("previewed") == plan.digest:
            # A double click takes the same user names twice.
            with suppress(IntegrityError), locked_as_administrator(acting, line, acting.pk):
                links = staff_plans.carry_out(plan, line, acting)
            if links is not None:
                return _sheet(request, line, links)
            plan = staff_plans.plan(
                listed, roles, line, acting, list(staff.people_of(line, acting))
            )
    context = {
        "line": line,
        "form": form,
        "plan": plan,
        "reach": reach(request),
        "changed": "previewed" in request.POST,
    }
    status = 400 if form.errors or (plan and plan.problems) else 200
    return render(request, "people/pasted_list.html", context, status=status)
