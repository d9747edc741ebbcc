from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from api.serializers import EntrySerializer
from api.views.base import LineView
from api.views.operations import KEY, KEY_REUSED
from api.views.training import Change
from blockbook.journal.presenters import entry_data
from blockbook.journal.receipts import Idempotency
from blockbook.training.clock import must_instruct
from blockbook.training.fresh_start import fresh_start


class FreshStartSerializer(Change):
    time = s.CharField(
        help_text="ISO 8601, or a time of day such as 06:00 on the day on which the run began."
    )


class FreshStart(LineView):
    @extend_schema(
        summary="Run the timetable again: put every section to rest, and pause the clock",
        description="Not on a live line. For a station master or an administrator.",
        parameters=[KEY],
        request=FreshStartSerializer,
        responses={201: OpenApiResponse(EntrySerializer, "Its entry."), **KEY_REUSED},
    )
    def post(self, request: Request, line: str) -> Response:
        must_instruct(self.rights, self.line.layout)
        asked = FreshStartSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        time = asked.validated_data["time"]
        once = Idempotency.of(request.headers.get(KEY.name), [request.path, time])
        entry = fresh_start(self.line, self.rights, time, once=once)
        return Response(entry_data(entry, self.line.layout.zone), 201)
