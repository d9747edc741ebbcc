from collections.abc import Sequence

from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from api import problems
from api.schema import json_body
from api.serializers import BatchResultSerializer, EntrySerializer, ProblemSerializer
from api.views.base import LineView
from blockbook.journal.presenters import entry_data
from blockbook.journal.receipts import Idempotency
from blockbook.journal.writer import MOST_AT_ONCE, Entered, MalformedAt, enter
from blockbook.service.problems import PROBLEM_TYPE
from interlock import Malformed
from interlock.model.fields import read_table
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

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


class Operations(Entering):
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
        entered = self.enter([request.data])
        if entered.refusal:
            return problems.respond(problems.refusal_problem(entered.refusal))
        return Response(entry_data(entered.entries[0], entered.line.layout.zone), 201)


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
