"""Answers an operation whose time is up. This runs on the event loop, and needs no database."""

from typing import Any

from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpResponse
from django.utils import translation

from blockbook.service.outages import fate_of_the_entry, notice_for_the_desk
from blockbook.service.problems import problem_response


def late_answer(environ: Any, error: Exception) -> HttpResponse:
    request = WSGIRequest(dict(environ))
    with translation.override(translation.get_language_from_request(request)):
        if request.path_info.startswith("/api/"):
            return problem_response(503, "unavailable", fate_of_the_entry(error), retry_after=1)
        return notice_for_the_desk(error)
