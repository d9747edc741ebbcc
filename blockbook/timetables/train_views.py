"""The page on which one train is added, retimed or cancelled."""

from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken
from blockbook.timetables import importer, plan, train_changes
from blockbook.timetables.presenters import tables
from blockbook.timetables.train_changes import Outdated, numbered, version_of
from blockbook.timetables.train_forms import MOST_CALLS, TrainForm
from blockbook.timetables.views import day_named
from interlock import Malformed


def _change(request: HttpRequest, line: Line, day: date, number: str, form: TrainForm) -> bool:
    """Tells whether the change was made. Raises `Outdated`."""
    seen = request.POST.get("seen", "")
    if "take-off" in request.POST:
        train_changes.change(line, day, number, seen, None)
        messages.success(request, _("Train %(train)s is off this day.") % {"train": number})
        return True
    if not form.is_valid():
        return False
    new = form.cleaned_data["train"]
    try:
        train_changes.change(line, day, number, seen, new)
    except Malformed as error:
        form.add_error(error.place or None, spoken(error.cause))
        return False
    messages.success(request, _("Train %(train)s is stored.") % {"train": new.number})
    for warning in train_changes.warnings_about(line.layout, plan.planned(line, day), new.number):
        messages.warning(request, spoken(warning))
    return True


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def one_train(request: HttpRequest, visit: Visit, day: str) -> HttpResponse:
    importer.require_planner(visit.rights)
    line, on, number = visit.line, day_named(day), request.GET.get("number", "")
    old, posted = numbered(plan.planned(line, on), number), request.method == "POST"
    back, outdated = redirect("timetable-day", line.pk, on.isoformat()), False
    if number and not old and (not posted or "take-off" in request.POST):
        messages.warning(request, _("This day has no train %(train)s.") % {"train": number[:20]})
        return back
    form = TrainForm(line.layout, on, old, request.POST if posted else None, version_of(old))
    try:
        if posted and _change(request, line, on, number, form):
            return back
    except Outdated:
        # What was typed stays in the form. It can be stored once the other change has been seen.
        old, outdated, data = numbered(plan.planned(line, on), number), True, request.POST.copy()
        data["seen"] = version_of(old)
        form = TrainForm(line.layout, on, old, data, version_of(old))
    context = {
        "line": line,
        "day": on,
        "form": form,
        "train": old,
        "outdated": outdated,
        "tables": tables(line.layout, on, [old]) if old and outdated else [],
        "most_calls": MOST_CALLS,
    }
    status = 409 if outdated else 400 if posted else 200
    return render(request, "timetables/train.html", context, status=status)
