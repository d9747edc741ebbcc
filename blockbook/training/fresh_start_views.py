"""The page that says what a fresh start will clear, and makes it."""

from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods

from blockbook.books.line_runs import present_run
from blockbook.journal.writer import Stale
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken
from blockbook.training.clock import must_instruct, set_clock
from blockbook.training.clock_times import read_start, usual_start
from blockbook.training.fresh_start import fresh_start
from blockbook.training.leftovers import leftovers
from interlock import Malformed


class FreshStartForm(forms.Form):
    time = forms.CharField(
        label=gettext_lazy("Time"), widget=forms.TextInput({"autocomplete": "off"})
    )
    day = forms.DateField(
        label=gettext_lazy("Day"), widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    run = forms.IntegerField(widget=forms.HiddenInput, help_text="The run that the page showed.")


def _done(visit: Visit, given: dict[str, Any], only_the_clock: bool, request: HttpRequest) -> None:
    line, rights = visit.line, visit.rights
    time = read_start(line, given["time"], given["day"])
    if only_the_clock:
        set_clock(line, rights, time=time)
        return
    try:
        fresh_start(line, rights, time, ending=given["run"])
    except Stale:
        text = _("A fresh start has been made since you opened that page, so none was added.")
        messages.info(request, text)
    else:
        text = _("The line is at rest, and the clock is paused. Run it when everybody is ready.")
        if hasattr(line, "followed_clock"):
            text = _("The line is at rest, and follows the hall's clock again.")
        messages.success(request, text)


def _proposed(request: HttpRequest, line: Line) -> datetime:
    if typed := request.GET.get("time"):
        try:
            return read_start(line, typed).astimezone(line.layout.zone)
        except Malformed as error:
            messages.error(request, spoken(error.cause))
    # Any other time than the hall's would look like a jump, and call for a second fresh start.
    if followed := getattr(line, "followed_clock", None):
        dial = followed.went_back_to or line_clock(line).time()
        return read_start(line, f"{dial:%H:%M}").astimezone(line.layout.zone)
    return usual_start(line)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def fresh_start_page(request: HttpRequest, visit: Visit) -> HttpResponse:
    line = visit.line
    must_instruct(visit.rights, line.layout)
    if request.method == "POST":
        form = FreshStartForm(request.POST)
        if form.is_valid():
            try:
                _done(visit, form.cleaned_data, "clock_only" in request.POST, request)
                return redirect(reverse("training", args=[line.pk]))
            except Malformed as error:
                form.add_error("day" if error.place == "day" else "time", spoken(error.cause))
    else:
        start = _proposed(request, line)
        time = f"{start:%H:%M:%S}".removesuffix(":00")
        initial = {"time": time, "day": start.date(), "run": present_run(line).number}
        form = FreshStartForm(initial=initial)
    context = {
        "line": line,
        "form": form,
        "leftovers": leftovers(line),
        "set_back": "set_back" in request.GET,
    }
    return render(request, "training/fresh_start.html", context, status=400 if form.errors else 200)
