"""Turns each error that a route raises into a problem document."""

import logging
from typing import Any

from django.core.exceptions import (
    ObjectDoesNotExist,
    RequestDataTooBig,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.db import InterfaceError, OperationalError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response
from rest_framework.views import exception_handler

from blockbook.journal.line_changes import NotAtRest
from blockbook.journal.models import Entry
from blockbook.journal.new_lines import LineExists
from blockbook.journal.receipts import KeyReused
from blockbook.service.problems import PROBLEM_TYPE, problem
from blockbook.text.wording import spoken, spoken_error
from interlock import Malformed

CODES = {400: "malformed", 401: "not_signed_in", 403: "not_allowed", 404: "not_found"}

logger = logging.getLogger(__name__)


def refusal_problem(entry: Entry) -> dict[str, Any]:
    refused = entry.record.refused
    assert refused is not None
    return problem(
        409,
        refused.code,
        spoken(refused.detail),
        rule=spoken(refused.rule),
        seq=entry.seq,
        offers=["stop_traffic"] if refused.offers_stop else [],
    )


def respond(document: dict[str, Any], headers: dict[str, str] | None = None) -> Response:
    return Response(document, document["status"], headers=headers, content_type=PROBLEM_TYPE)


def _ours(error: Exception) -> dict[str, Any] | None:
    match error:
        case Malformed():
            return problem(400, "malformed", spoken_error(error), field=error.place or None)
        case ValidationError(detail=dict(fields)):
            field, causes = next(iter(fields.items()))
            return problem(400, "malformed", f"{field}: {' '.join(map(str, causes))}", field=field)
        case LineExists():
            return problem(409, "line_exists", spoken(error.cause), field="id")
        case NotAtRest():
            return problem(409, "not_at_rest", spoken(error.cause))
        case RequestDataTooBig():
            return problem(413, "too_large", _("The body is too large."))
        case TooManyFieldsSent() | TooManyFilesSent():
            return problem(400, "malformed", _("There are too many parameters."), field=None)
        case KeyReused():
            return problem(422, "key_reused", _("This Idempotency-Key came with another request."))
        case OperationalError() | InterfaceError():
            logger.error("The database cannot be reached: %s", error)
            detail = _("The database cannot be reached. Try again with the same Idempotency-Key.")
            return problem(503, "unavailable", detail)
    return None


def as_problem(error: Exception, context: dict[str, Any]) -> Response | None:
    # Whatever format was asked for, an error comes as JSON.
    request = context["request"]
    request.accepted_renderer, request.accepted_media_type = JSONRenderer(), PROBLEM_TYPE
    if document := _ours(error):
        return respond(document)
    if isinstance(error, ObjectDoesNotExist):
        error = Http404(_("There is no such line."))
    if (response := exception_handler(error, context)) is None:
        return None
    detail = response.data["detail"]
    code = CODES.get(response.status_code, detail.code)
    headers = {name: value for name, value in response.items() if name != "Content-Type"}
    return respond(problem(response.status_code, code, str(detail)), headers)
