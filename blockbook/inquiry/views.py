from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from blockbook.books.line_runs import RunChoice
from blockbook.diagram import line_diagram
from blockbook.inquiry import past
from blockbook.inquiry.figures import Figures, figures
from blockbook.inquiry.forms import FiguresForm, PeriodForm, SearchForm, StoryForm
from blockbook.inquiry.period import BadPeriod, Period, last_day, period_of
from blockbook.inquiry.presenters import EntryRow
from blockbook.inquiry.search import search
from blockbook.inquiry.story import story
from blockbook.journal.damaged_lines import readable_lines, warn_of_lines_left_out
from blockbook.journal.verification import Broken
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.rights import lines_of


def _page(request: HttpRequest, name: str, context: dict[str, Any]) -> HttpResponse:
    status = 400 if "form" in context and context["form"].errors else 200
    return render(request, f"inquiry/{name}.html", context, status=status)


def _entry_number(request: HttpRequest, name: str, line: Line, form: forms.Form) -> int | None:
    try:
        number: int | None = forms.IntegerField(
            required=False, min_value=0, max_value=line.seq
        ).clean(request.GET.get(name))
    except ValidationError:
        cause = _("The entries are numbered from 0 to %(last)d.")
        form.add_error(None, cause % {"last": line.seq})
        return None
    return number


@require_safe
@line_page
def journal(request: HttpRequest, visit: Visit) -> HttpResponse:
    line = visit.line
    form = SearchForm(request.GET, line.layout_ever)
    # `seq` is how the slider and the number box reach an entry without JavaScript.
    if (seq := _entry_number(request, "seq", line, form)) is not None:
        return redirect("entry", line.pk, seq)
    before = _entry_number(request, "before", line, form)
    context: dict[str, Any] = {"line": line, "form": form, "before": before}
    if form.is_valid():
        context["found"] = search(line, form.columns(), form.cleaned_data["words"], before)
    return _page(request, "journal", context)


@require_safe
@line_page
def entry(request: HttpRequest, visit: Visit, seq: int) -> HttpResponse:
    line, layout = visit.line, visit.line.layout_at(seq)
    if seq > line.seq:
        raise Http404
    found = get_object_or_404(line.entries, seq=seq)
    that_day = line.entries.filter(day=found.day).values_list("seq", flat=True)
    context: dict[str, Any] = {
        "line": line,
        "entry": found,
        "lowest": that_day.order_by("seq").first(),
        "highest": that_day.order_by("-seq").first(),
    }
    try:
        replay = past.stood_at(line, seq)
    except past.NotYet as waiting:
        context["reached"] = waiting.reached
    except Broken as error:
        context["broken"] = error
        if error.seq == seq:
            return _page(request, "entry", context)
    else:
        layout = replay.layout
        context["diagram"] = line_diagram.draw(layout, replay.snapshot.state)
    return _page(request, "entry", context | {"row": EntryRow(found, layout)})


@require_safe
@line_page
def train(request: HttpRequest, visit: Visit) -> HttpResponse:
    line, form = visit.line, StoryForm(request.GET)
    context: dict[str, Any] = {"line": line, "form": form}
    if form.is_valid():
        number = form.cleaned_data["train"]
        days = line.entries.filter(train=number).values_list("day", flat=True)
        day = form.cleaned_data["date"] or days.order_by("-seq").first() or last_day(line)
        runs = RunChoice.of(line, day, day, request.GET.get("run"))
        context |= {
            "run_choice": runs,
            "form": StoryForm({"train": number, "date": day}),
            "train": number,
            "story": story(line, number, day, runs.shown),
        }
    return _page(request, "train", context)


def _period(form: PeriodForm, latest: date) -> Period | None:
    """Return the requested period, and fill its default dates into the form."""
    if not form.is_valid():
        return None
    try:
        period = period_of(form.cleaned_data["first"], form.cleaned_data["last"], latest)
    except BadPeriod as error:
        form.add_error(None, str(error))
        return None
    form.data = {**form.data, "first": period.first, "last": period.last}
    return period


@require_safe
@line_page
def line_figures(request: HttpRequest, visit: Visit) -> HttpResponse:
    line = visit.line
    form = FiguresForm(request.GET.dict(), line.layout_ever)
    context: dict[str, Any] = {"line": line, "form": form}
    if period := _period(form, last_day(line)):
        try:
            context["figures"] = figures(line, period, form.cleaned_data["post"])
        except BadPeriod as error:
            form.add_error(None, str(error))
    return _page(request, "figures", context)


def _figures_or_cause(line: Line, period: Period) -> tuple[Line, Figures | None, str]:
    try:
        return line, figures(line, period), ""
    except BadPeriod as error:
        return line, None, str(error)


@require_safe
@never_cache
def all_figures(request: HttpRequest) -> HttpResponse:
    lines, form = readable_lines(lines_of(person_of(request))), PeriodForm(request.GET.dict())
    warn_of_lines_left_out(request, lines)
    # A training line's clock may show any date, so the live lines set the usual period.
    leading = [line for line in lines if not line.layout.training] or lines
    period = _period(form, max(map(last_day, leading), default=timezone.localdate()))
    rows = [_figures_or_cause(line, period) for line in lines] if period else []
    return _page(request, "all_figures", {"form": form, "period": period, "rows": rows})
