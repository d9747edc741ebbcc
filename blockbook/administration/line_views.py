"""The page on which a line is archived, brought back or deleted."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from blockbook.administration.forms import DeletionForm
from blockbook.journal import archiving
from blockbook.journal.deletion import delete_line
from blockbook.journal.line_changes import NotAtRest
from blockbook.journal.verification import UNREADABLE
from blockbook.lines.models import Line
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken


def _page(request: HttpRequest, line: Line, form: DeletionForm, status: int = 200) -> HttpResponse:
    context: dict[str, Any] = {"line": line, "form": form}
    # A training line whose state is damaged can still be put away.
    with suppress(*UNREADABLE):
        context["obstacles"] = [spoken(cause) for cause in archiving.obstacles(line)]
        context["unfinished"] = [spoken(cause) for cause in archiving.unfinished(line)]
    return render(request, "administration/archive.html", context, status=status)


def _to_the_list(request: HttpRequest, said: str) -> HttpResponse:
    messages.success(request, said)
    return redirect(reverse("lines", query={"all": 1}))


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def archive(request: HttpRequest, visit: Visit) -> HttpResponse:
    visit.rights.require_administrator()
    line = visit.line
    match request.POST.get("do"):
        case "archive":
            try:
                archiving.archive(line.pk, visit.rights)
            except NotAtRest:
                line.refresh_from_db()
                return _page(request, line, DeletionForm(line), 409)
            return _to_the_list(request, _("%(line)s is archived.") % {"line": line})
        case "bring-back":
            archiving.bring_back(line.pk, visit.rights)
            messages.success(request, _("%(line)s is in use again.") % {"line": line})
            return redirect("line", line.pk)
    return _page(request, line, DeletionForm(line), 400 if request.method == "POST" else 200)


@require_POST
@line_page
def delete(request: HttpRequest, visit: Visit) -> HttpResponse:
    visit.rights.require_administrator()
    line, form = visit.line, DeletionForm(visit.line, request.POST)
    if not form.is_valid():
        return _page(request, line, form, 400)
    with suppress(Line.DoesNotExist):  # A double click finds it gone.
        delete_line(line.pk, visit.rights)
    return _to_the_list(request, _("%(line)s is deleted.") % {"line": line})
