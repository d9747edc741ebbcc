from collections.abc import Iterable
from datetime import date, timedelta
from io import BytesIO

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables import calendars, importer, plan, previews, seasons
from blockbook.timetables.days import MOST_DAYS, listed
from blockbook.timetables.downloads import day_sheet
from blockbook.timetables.forms import DaysForm, UploadForm, uploads
from blockbook.timetables.presenters import remarks, tables
from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.sample import sample
from interlock import Malformed

MOST_KINDS_DRAWN = 7
MOST_UNUSED_SHOWN = 500


def _day_or_none(text: str) -> date | None:
    try:
        return importer.check_day(date.fromisoformat(text))
    except ValueError:
        return None


def day_named(text: str) -> date:
    if not (day := _day_or_none(text)):
        raise Http404
    return day


def _in_words(days: Iterable[date]) -> str:
    return listed(days, lambda day: date_format(day, "j M Y"))


def _preview(request: HttpRequest, line: Line, season: seasons.Season) -> HttpResponse:
    layout, days = line.layout, season.days
    kinds, replaced = calendars.previewed(season, layout.zone), plan.stored_among(line, days)
    context = {
        "line": line,
        "sealed": previews.sign(line, season),
        "season": season,
        "days": days,
        "kinds": kinds,
        "months": calendars.laid_out(calendars.months_of(days), kinds),
        "drawn": [
            (kind, tables(layout, kind.days[0], kind.trains), remarks(layout, kind.trains))
            for kind in kinds[:MOST_KINDS_DRAWN]
        ],
        "warnings": [spoken(warning) for warning in season.warnings],
        "unused": [(cell, spoken(cell.why)) for cell in season.unused[:MOST_UNUSED_SHOWN]],
        "replaced": set(replaced),
        "replaced_in_words": _in_words(replaced),
        "skipped_in_words": _in_words(season.skipped),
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
                days, files = form.days(), uploads(form.cleaned_data["file"])
                names = [name for name, _raw in files]
                season = seasons.drafted(line.layout, unpacked(files), days, names)
                return _preview(request, line, season)
            except Malformed as error:
                form.refuse(error)
    context = {
        "line": line,
        "form": form,
        "today": today,
        **calendars.stored_months(line, today, _day_or_none(request.GET.get("from", ""))),
        "may_store": importer.may_store(visit.rights),
        "megabytes": limits.UPLOAD // limits.MB,
        "most_days": MOST_DAYS,
    }
    return render(request, "timetables/timetable.html", context, status=400 if form.errors else 200)


@require_POST
@line_page
def confirm(request: HttpRequest, visit: Visit) -> HttpResponse:
    importer.require_planner(visit.rights)
    try:
        season = previews.verify(visit.line, request.POST.get("sealed", ""))
    except Malformed as error:
        messages.error(request, spoken_error(error))
        return redirect("timetable", visit.line.pk)
    replaced, count = seasons.store(visit.line, season), len(season.days)
    text = ngettext(
        "The timetable is stored for %(count)s day.",
        "The timetable is stored for %(count)s days.",
        count,
    )
    messages.success(request, text % {"count": count})
    if replaced:
        text = _("It has replaced the timetable of %(days)s.")
        messages.success(request, text % {"days": _in_words(replaced)})
    if count > 1:
        return redirect("timetable", visit.line.pk)
    return redirect("timetable-day", visit.line.pk, season.days[0].isoformat())


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def one_day(request: HttpRequest, visit: Visit, day: str) -> HttpResponse:
    line, on = visit.line, day_named(day)
    if request.method == "POST":
        importer.require_planner(visit.rights)
        plan.store(line, on, [])
        messages.success(request, _("The timetable is removed."))
        return redirect("timetable", line.pk)
    trains = plan.planned(line, on)
    context = {
        "line": line,
        "day": on,
        "stored": line.timetables.defer("trains").filter(day=on).first(),
        "trains": trains,
        "tables": tables(line.layout, on, trains),
        "remarks": remarks(line.layout, trains),
        "today": line_clock(line).date(),
        "may_store": importer.may_store(visit.rights),
    }
    return render(request, "timetables/day.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def copy_day(request: HttpRequest, visit: Visit, day: str) -> HttpResponse:
    importer.require_planner(visit.rights)
    line = visit.line
    stored = get_object_or_404(line.timetables.defer("trains"), day=day_named(day))
    form = DaysForm(initial={"date": stored.day + timedelta(days=1)})
    if request.method == "POST" and (form := DaysForm(request.POST)).is_valid():
        try:
            season = seasons.copied(line, stored.day, form.days(), stored.source)
            return _preview(request, line, season)
        except Malformed as error:
            form.refuse(error)
    context = {"line": line, "day": stored.day, "form": form, "most_days": MOST_DAYS}
    return render(request, "timetables/copy.html", context, status=400 if form.errors else 200)


@require_safe
@line_page
def download_day(request: HttpRequest, visit: Visit, day: str) -> FileResponse:
    line, on = visit.line, day_named(day)
    if not (trains := plan.planned(line, on)):
        raise Http404
    content = BytesIO(day_sheet(line.layout, on, trains))
    return FileResponse(content, as_attachment=True, filename=f"{line.pk}-{on}.xlsx")


@require_safe
@line_page
def sample_sheet(request: HttpRequest, visit: Visit) -> FileResponse:
    content = BytesIO(sample(visit.line.layout))
    return FileResponse(content, as_attachment=True, filename=f"{visit.line.pk}-timetable.xlsx")
