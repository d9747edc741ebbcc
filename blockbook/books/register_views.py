"""The register's page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from operator import attrgetter
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from blockbook.books.line_runs import RunChoice
from blockbook.books.register import MOST_DAYS, BadSelection, Selection, register
from blockbook.books.register_rows import RegisterRow
from blockbook.books.register_table import headings, register_table, title_of
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page
from blockbook.printing.downloads import back_to_the_page, download_from_page
from blockbook.printing.table import TooManyRows
from interlock.engine.catalogue import system_of
from interlock.engine.meanings import omits
from interlock.model.rulebook import Meaning

MOST_ON_SCREEN = 1500
MEANINGS = {
    "offered": (Meaning.OFFERS,),
    "answer": (Meaning.ACCEPTS, Meaning.REFUSES),
    "entered": (Meaning.ENTERS,),
    "passed": (),
    "out": (Meaning.LEAVES,),
}


def _day_field(label: Any) -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    return forms.DateField(label=label, required=False, widget=widget)


class RegisterForm(forms.Form):
    post = forms.ChoiceField(label=gettext_lazy("Post"), required=False)
    since = _day_field(gettext_lazy("First day"))
    until = _day_field(gettext_lazy("Last day"))

    def __init__(self, line: Line, data: dict[str, Any]) -> None:
        super().__init__(data, label_suffix="")
        self.line = line
        self.selection: Selection | None = None
        posts = {post.id: post.name for post in line.layout_ever.posts.values()}
        self.fields["post"].choices = {"": _("All posts"), **posts}  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        try:
            self.selection = Selection.of(self.line, given["since"], given["until"], given["post"])
        except BadSelection as error:
            raise forms.ValidationError(str(error)) from None
        self.data = {**self.data, "since": self.selection.first, "until": self.selection.last}


@dataclass(frozen=True)
class Sheet:
    """One section's trains of one day, under the columns that its block system fills."""

    day: date
    name: str
    columns: dict[str, tuple[str, str]]
    """Each column has its heading, and the letters of the announcements that stand in it."""
    rows: Sequence[RegisterRow]


def _columns(rows: Sequence[RegisterRow]) -> dict[str, tuple[str, str]]:
    layout, section = rows[-1].layout, rows[-1].section
    steps, columns = system_of(layout, section).steps, {}
    for name, heading in headings().items():
        own = [step for step in steps if step.means in MEANINGS[name]]
        left_out = any(omits(layout, section, meaning) for meaning in MEANINGS[name])
        if ((own or name in ("entered", "out")) and not left_out) or any(
            getattr(row, name) for row in rows
        ):
            columns[name] = heading, "/".join(step.letter for step in own if step.letter)
    return columns


def _sheets(rows: Sequence[RegisterRow]) -> Iterator[Sheet]:
    for (day, _section), group in groupby(rows, attrgetter("day", "section")):
        own = list(group)
        yield Sheet(day, own[-1].section_name, _columns(own), own)


def _shown(selection: Selection) -> dict[str, Any]:
    first, last, length = selection.first, selection.last, selection.length
    context: dict[str, Any] = {
        "selection": selection,
        "title": title_of(selection),
        "post": selection.line.layout_ever.posts.get(selection.post),
        "earlier": (first - length, last - length),
        "later": (first + length, last + length),
    }
    try:
        rows = register(selection)
    except TooManyRows as error:
        return context | {"too_many": str(error)}
    if len(rows) > MOST_ON_SCREEN:
        text = _("Only the first %(most)d of %(count)d rows are shown. A file has them all.")
        context["too_many"] = text % {"most": MOST_ON_SCREEN, "count": len(rows)}
    return context | {"sheets": list(_sheets(rows[:MOST_ON_SCREEN]))}


@require_safe
@line_page
def train_register(request: HttpRequest, visit: Visit) -> HttpResponse:
    form = RegisterForm(visit.line, request.GET.dict())
    selection = form.selection if form.is_valid() else None
    runs = None
    if selection:
        runs = RunChoice.of(visit.line, selection.first, selection.last, request.GET.get("run"))
        selection = replace(selection, run=runs.shown)
    if "format" in request.GET:
        if selection is None or (runs and runs.error):
            return back_to_the_page(request)
        return download_from_page(request, lambda: register_table(selection))
    context = {"line": visit.line, "form": form, "run_choice": runs, "most_days": MOST_DAYS}
    context |= _shown(selection) if selection else {"title": _("Train register")}
    return render(request, "books/register.html", context)
