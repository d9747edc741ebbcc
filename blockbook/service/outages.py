"""Tells people that the database is down or full, or that something else has failed."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import is_valid_path
from django.utils.translation import gettext as _
from django.views import defaults

from blockbook.db.deadlines import GivenUp
from blockbook.db.transactions import CommitInDoubt
from blockbook.service.problems import problem_response


def fate_of_the_entry(error: Exception) -> str:
    if isinstance(error, CommitInDoubt):
        return _(
            "The database failed while saving, so it is not known whether the entry was made. "
            "Look in the book when it is back."
        )
    if isinstance(error, GivenUp):
        return _("The database did not answer in time. The entry was not made.")
    return _("The database cannot be reached. The entry was not made.")


def server_error(request: HttpRequest) -> HttpResponse:
    """Is Django's `handler500`, so it also catches a session that cannot be read.

    The templates get no request, because they would ask the database who is signed in.
    """
    error = sys.exception()
    if not isinstance(error, OperationalError | InterfaceError):
        if request.path_info.startswith("/api/"):
            detail = _("Something went wrong. The log of the server has the cause.")
            return problem_response(500, "server_error", detail)
        return defaults.server_error(request)
    route = is_valid_path(request.path_info)
    if request.method == "POST" and route and route.view_name == "operation":
        return notice_for_the_desk(error)
    return HttpResponse(render_to_string("503.html"), status=503, headers={"Retry-After": "5"})


def notice_for_the_desk(error: Exception) -> HttpResponse:
    notice = render_to_string("desk/notice.html", {"text": fate_of_the_entry(error)})
    made = "unknown" if isinstance(error, CommitInDoubt) else "no"
    return HttpResponse(notice, status=503, headers={"Entry-Made": made})
