from collections.abc import Sequence
from typing import IO, Any, cast

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from api import problems
from api.authentication import token_of
from api.parsers import BoundedJSONParser
from api.schema import json_body
from api.serializers import BatchResultSerializer, EntrySerializer, ProblemSerializer
from api.views.base import LineView
from blockbook.journal.presenters import entry_data
from blockbook.journal.receipts import Idempotency
from blockbook.journal.writer import MOST_AT_ONCE, Entered, MalformedAt, enter
from blockbook.people.models import Token
from blockbook.people.rights import rights_on
from blockbook.service.problems import PROBLEM_TYPE
from interlock import Malformed
from interlock.model.fields import read_table
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

JSON = "application/json"
KEY = OpenApiParameter(
    "Idempotency-Key",
    location="header",
    description="With the same key, a retry gets the first answer again and adds nothing.",
)
KEY_REUSED = {
    (422, PROBLEM_TYPE): OpenApiResponse(ProblemSerializer, "The key came with another body.")
}


class Entering(LineView):
    def enter(self, requests: Sequence[object]) -> Entered:
        request = self.request
        once = Idempotency.of(request.headers.get(KEY.name), [request.path, request.data])
        return enter(self.kwargs["line"], self.rights, requests, once=once)


def _answer(entered: Entered) -> tuple[dict[str, Any], int, str]:
    if entered.refusal:
        return problems.refusal_problem(entered.refusal), 409, PROBLEM_TYPE
    return entry_data(entered.entries[0], entered.line.layout.zone), 201, JSON


def _is_plain(request: HttpRequest) -> bool:
    """Tells whether there is nothing to negotiate: a token sends JSON, and takes JSON."""
    meta = request.META
    return (
        request.method == "POST"
        and request.content_type == JSON
        and meta.get("HTTP_ACCEPT", JSON) in (JSON, "*/*")
        and not meta.get("QUERY_STRING")
        and meta.get("CONTENT_LENGTH", "")[:1] in tuple("123456789")
    )


class Operations(Entering):
    failure: Exception | None = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        """The commonest request skips DRF's preparations. DRF still words every error."""
        try:
            if _is_plain(request) and (token := token_of(request)):
                return self._enter_plainly(request, token, kwargs["line"])
        except Exception as error:
            self.failure = error
        return super().dispatch(request, *args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if self.failure:
            raise self.failure
        super().initial(request, *args, **kwargs)

    def _enter_plainly(self, request: HttpRequest, token: Token, line: str) -> HttpResponse:
        rights, body = rights_on(line, token), BoundedJSONParser().parse(cast(IO[bytes], request))
        once = Idempotency.of(request.META.get("HTTP_IDEMPOTENCY_KEY"), [request.path, body])
        document, status, content_type = _answer(enter(line, rights, [body], once=once))
        content = JSONRenderer().render(document)
        return HttpResponse(content, content_type, status, headers=self.default_response_headers)

    @extend_schema(
        summary="One operation",
        parameters=[KEY],
        request=json_body("Operation"),
        responses={
            201: OpenApiResponse(EntrySerializer, "Accepted, and durable."),
            (409, PROBLEM_TYPE): OpenApiResponse(
                ProblemSerializer, "Refused by the rules. The journal keeps the refusal."
            ),
            **KEY_REUSED,
        },
    )
    def post(self, request: Request, line: str) -> Response:
        document, status, content_type = _answer(self.enter([request.data]))
        return Response(document, status, content_type=content_type)


class Batch(Entering):
    @extend_schema(
        summary="Several operations, in order, up to the first refusal",
        description="If one of them is malformed or not allowed, none is entered.",
        parameters=[KEY],
        request=json_body("Batch"),
        responses={200: BatchResultSerializer, **KEY_REUSED},
    )
    def post(self, request: Request, line: str) -> Response:
        requests = read_table(request.data, ["operations"]).get("operations")
        if not isinstance(requests, list) or len(requests) > MOST_AT_ONCE:
            cause = say(_("This must be a list of at most {most}."), most=MOST_AT_ONCE)
            raise Malformed("operations", cause)
        try:
            entered = self.enter(requests)
        except MalformedAt as error:
            raise error.within(f"operations[{error.index}]") from None
        zone = entered.line.layout.zone
        return Response(
            {
                "entries": [entry_data(entry, zone) for entry in entered.accepted],
                "refusal": entered.refusal and problems.refusal_problem(entered.refusal),
            }
        )
