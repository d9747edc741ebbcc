"""Makes a line and its timetable from one file.

The browser keeps the file and sends it with each request, so nothing is stored before the line is.
"""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from blockbook.diagram.line_diagram import draw
from blockbook.editor import controls, whole_lines
from blockbook.editor.file_form import LineFromFileForm
from blockbook.editor.views import page_or_post
from blockbook.journal.new_lines import LineExists
from blockbook.people.access import person_of
from blockbook.people.rights import require_line_creator
from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables.forms import uploads
from blockbook.timetables.readers.files import File, unpacked
from blockbook.timetables.readers.parsed_trains import Problems
from blockbook.timetables.surveys import Survey
from interlock import Malformed, at_rest, read_layout


def _outcome(request: HttpRequest, form: LineFromFileForm, files: list[File]) -> dict[str, Any]:
    """Works out the line and its day, and stores them if that was asked."""
    proposed = form.proposed() if form.is_bound else form.survey.line()
    day = form.cleaned_data["date"] if form.is_bound else None
    draft = whole_lines.timetable_for(proposed.description, files, day)
    if "save" in request.POST and form.is_bound:
        line = whole_lines.open_with(proposed.description, draft, person_of(request).actor)
        words = {"number": len(draft.trains), "day": draft.day}
        messages.success(request, _("Trains stored for %(day)s: %(number)s.") % words)
        return {"saved": reverse("line", args=[line.pk])}
    layout = read_layout(proposed.description)
    return {
        "layout": layout,
        "diagram": draw(layout, at_rest(layout)),
        "draft": draft,
        "notes": [spoken(note) for note in proposed.notes],
        "warnings": [spoken(warning) for warning in draft.warnings],
    }


def _answer(request: HttpRequest) -> JsonResponse:
    try:
        if not (given := request.FILES.getlist("file")):
            return JsonResponse({"faults": [_("No line was found in this file.")]}, status=400)
        files = unpacked(uploads(given))
        survey = Survey(files)
    except Problems as error:
        return JsonResponse({"faults": [spoken(cause) for cause in error.causes]}, status=400)
    except Malformed as error:
        return JsonResponse({"faults": [spoken_error(error)]}, status=400)
    chosen = request.POST if "system" in request.POST else None
    form = LineFromFileForm(survey, chosen, request.POST.get("zone", ""))
    outcome: dict[str, Any] = {}
    faults = []
    try:
        if not form.is_bound or form.is_valid():
            outcome = _outcome(request, form, files)
    except Malformed as error:
        label = form.fields[error.place].label if error.place in form.fields else ""
        faults.append(f"{label}: {spoken(error.cause)}" if label else spoken(error.cause))
    except LineExists as exists:
        faults.append(f"{spoken(exists.cause)} {_('Choose another name.')}")
    if "saved" in outcome:
        return JsonResponse(outcome)
    faults += [f"{field.label}: {error}" for field in form for error in field.errors]
    answer: dict[str, Any] = {"faults": faults}
    if outcome:
        answer["outcome"] = render_to_string("editor/file_outcome.html", outcome)
    if not form.is_bound:
        context = {"form": form, "survey": survey}
        answer["choices"] = render_to_string("editor/file_choices.html", context)
    return JsonResponse(answer, status=400 if faults else 200)


@never_cache
@page_or_post
def line_from_file(request: HttpRequest) -> HttpResponse:
    require_line_creator(person_of(request))
    if request.method == "POST":
        return _answer(request)
    return render(request, "editor/from_file.html", {"zones": controls.controls()["zones"]})
