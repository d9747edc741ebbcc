"""The editor's page keeps the draft, and posts it whole to have it drawn or saved."""

from collections.abc import Callable
from typing import Any

import msgspec
import tomli_w
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from blockbook.diagram.line_diagram import draw
from blockbook.editor import controls, submission, uploads
from blockbook.editor.conversion import describe, field_at
from blockbook.editor.draft import LINE, Draft, draft_of, joined_by_telephone, read_draft
from blockbook.journal.line_changes import NotAtRest
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page, person_of
from blockbook.people.rights import require_line_creator
from blockbook.text.wording import spoken, spoken_error
from interlock import Malformed, at_rest, read_layout

page_or_post = require_http_methods(["GET", "HEAD", "POST"])


def _page(request: HttpRequest, draft: Draft, **context: Any) -> HttpResponse:
    given = {"draft": msgspec.to_builtins(draft), "systems": controls.systems()}
    context |= {"given": given, "controls": controls.controls()}
    return render(request, "editor/editor.html", context)


def _fault(
    cause: str, key: str = LINE, field: str = "", status: int = 400, **more: str
) -> JsonResponse:
    return JsonResponse(
        {"fault": {"cause": cause, "key": key, "field": field}, **more}, status=status
    )


def _upload(request: HttpRequest) -> HttpResponse:
    kind = "feed" if "feed" in request.FILES else "description"
    read = uploads.from_feed if kind == "feed" else uploads.from_description
    try:
        found = read(request.FILES.getlist(kind)[0]) if kind in request.FILES else []
    except Malformed as error:
        return _fault(spoken_error(error), field="file")
    if not found:
        return _fault(_("No line was found in this file."), field="file")
    return JsonResponse({"starts": msgspec.to_builtins(found)})


def _drawing(draft: Draft) -> HttpResponse:
    layout = read_layout(describe(draft, unnamed="…"))
    context = {"diagram": draw(layout, at_rest(layout))}
    return JsonResponse({"drawing": render_to_string("supervision/diagram.html", context)})


def _answer(request: HttpRequest, save: Callable[[Draft], Line]) -> HttpResponse:
    if "draft" not in request.POST:
        return _upload(request)
    try:
        draft = read_draft(request.POST["draft"])
    except Malformed as error:
        return _fault(spoken(error.cause))
    try:
        if "save" not in request.POST:
            return _drawing(draft)
        return JsonResponse({"saved": reverse("line", args=[save(draft).pk])})
    except Malformed as error:
        return _fault(spoken(error.cause), *field_at(draft, error.place))
    except NotAtRest as busy:
        return _fault(spoken(busy.cause), status=409)
    except submission.ChangedMeanwhile as changed:
        cause = _(
            "Somebody else has changed this line since you opened it. "
            "Reload the page to start from their change, or replace it with yours."
        )
        return _fault(cause, status=409, version=changed.version)


def _new(request: HttpRequest, draft: Draft, **context: Any) -> HttpResponse:
    person = person_of(request)
    require_line_creator(person)
    if request.method == "POST":
        return _answer(request, lambda typed: submission.create(typed, person.actor))
    return _page(request, draft, **context)


@never_cache
@page_or_post
def new_line(request: HttpRequest) -> HttpResponse:
    return _new(request, joined_by_telephone("", [{}, {}]))


@page_or_post
@line_page
def copy_line(request: HttpRequest, visit: Visit) -> HttpResponse:
    draft = draft_of(visit.line.layout)
    draft.values |= {"kind": "training", "name": _("%(line)s (training)") % {"line": visit.line}}
    return _new(request, draft, original=visit.line)


@page_or_post
@line_page
def edit_line(request: HttpRequest, visit: Visit) -> HttpResponse:
    visit.rights.require_administrator()
    line = visit.line

    def save(draft: Draft) -> Line:
        changed = submission.change(line.pk, visit.rights, draft, request.POST.get("version", ""))
        messages.success(request, _("The line is changed.") if changed else _("Nothing changed."))
        return line

    if request.method == "POST":
        return _answer(request, save)
    return _page(request, draft_of(line.layout), line=line, version=submission.version_of(line))


@require_safe
@line_page
def download(request: HttpRequest, visit: Visit) -> HttpResponse:
    # The file is made from the layout, because a JSON description may hold nulls, which TOML lacks.
    line = visit.line
    text = tomli_w.dumps(describe(draft_of(line.layout, line.pk), unnamed=line.pk))
    response = HttpResponse(text, content_type="application/toml; charset=utf-8")
    response["Content-Disposition"] = str(content_disposition_header(True, f"{line.pk}.toml"))
    return response
