from datetime import date
from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables import importer, plan, previews
from blockbook.timetables.forms import UploadForm, uploads
from blockbook.timetables.presenters import tables
from blockbook.timetables.readers import limits
from blockbook.timetables.sample import sample
from interlock import Malformed


def _preview(request: HttpRequest, line: Line, draft: importer.Draft) -> HttpResponse:
    context = {
        "line": line,
        "draft": draft,
        "warnings": [spoken(warning) for warning in draft.warnings],
        "tables": tables(line.layout, draft.day, draft.trains),
        "replaces": line.timetables.filter(day=draft.day).exists(),
        "sealed": previews.sign(line, draft),
    }
    return render(request, "timetables/preview.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def timetable(request: HttpRequest, visit: Visit) -> HttpResponse:
    line, today = visit.line, line_clock(visit.line).date()
    form = UploadForm(initial={"date": today})
    if request.method == "POST":
        importer.require_planner(visit.rights)
        if (form := UploadForm(request.POST, request.FILES)).is_valid():
            try:
                files, day = uploads(form.cleaned_data["file"]), form.cleaned_data["date"]
                return _preview(request, line, importer.draft(line.layout, files, day))
            except Malformed as error:
                if error.place == "date":
                    form.add_error("date", spoken(error.cause))
                else:
                    form.add_error(None, spoken_error(error))
    context = {
        "line": line,
        "form": form,
        "today": today,
        "days": line.timetables.defer("trains").order_by("-day"),
        "may_store": importer.may_store(visit.rights),
        "megabytes": limits.UPLOAD // limits.MB,
    }
    return render(request, "timetables/timetable.html", context, status=400 if form.errors else 200)


@require_POST
@line_page
def confirm(request: HttpRequest, visit: Visit) -> HttpResponse:
    importer.require_planner(visit.rights)
    try:
        day, trains, source = previews.verify(visit.line, request.POST.get("sealed", ""))
    except Malformed as error:
        messages.error(request, spoken_error(error))
        return redirect("timetable", visit.line.pk)
    plan.store(visit.line, day, trains, source)
    messages.success(request, _("The timetable is stored."))
    return redirect("timetable-day", visit.line.pk, day.isoformat())


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def one_day(request: HttpRequest, visit: Visit, day: str) -> HttpResponse:
    line = visit.line
    try:
        stored = get_object_or_404(line.timetables, day=date.fromisoformat(day))
    except ValueError:
        raise Http404 from None
    if request.method == "POST":
        importer.require_planner(visit.rights)
        plan.store(line, stored.day, [])
        messages.success(request, _("The timetable is removed."))
        return redirect("timetable", line.pk)
    trains = plan.planned(line, stored.day)
    context = {
        "line": line,
        "stored": stored,
        "trains": trains,
        "tables": tables(line.layout, stored.day, trains),
        "today": line_clock(line).date(),
        "may_store": importer.may_store(visit.rights),
    }
    return render(request, "timetables/day.html", context)


@require_safe
@line_page
def sample_sheet(request: HttpRequest, visit: Visit) -> FileResponse:
    content = BytesIO(sample(visit.line.layout))
    return FileResponse(content, as_attachment=True, filename=f"{visit.line.pk}-timetable.xlsx")
