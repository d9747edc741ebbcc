from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers as s
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.parsers import TooLarge
from api.views.base import LineView
from blockbook.lines.clock import line_clock
from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables import importer, plan
from blockbook.timetables.forms import uploads
from interlock import Malformed


class PlannedCallSerializer(s.Serializer[Any]):
    post = s.CharField()
    arrival = s.CharField(allow_null=True, help_text="ISO 8601. Null where the train starts.")
    departure = s.CharField(allow_null=True, help_text="ISO 8601. Null where it ends.")


class PlannedTrainSerializer(s.Serializer[Any]):
    train = s.CharField()
    calls = PlannedCallSerializer(many=True)


class TimetableSerializer(s.Serializer[Any]):
    date = s.DateField()
    results = PlannedTrainSerializer(many=True)
    next = s.URLField(allow_null=True, help_text="Always null: a day comes whole.")


class ImportedSerializer(TimetableSerializer):
    stored = s.BooleanField()
    trains = s.IntegerField()
    unmatched = s.ListField(child=s.CharField(), help_text="Stations that match no post.")
    left_out = s.IntegerField(help_text="Trains that call at fewer than two posts.")
    warnings = s.ListField(child=s.CharField())


class TimetableDaySerializer(s.Serializer[Any]):
    date = s.DateField(required=False, help_text="By default, the day on the line's clock.")


@extend_schema_field(OpenApiTypes.BINARY)
class _File(s.FileField):
    pass


class TimetableUploadSerializer(TimetableDaySerializer):
    file = s.ListField(
        child=_File(allow_empty_file=True),
        allow_empty=False,
        help_text="Sheets in CSV, XLSX or ODS, or a GTFS feed: its zip, or all its files.",
    )
    preview = s.BooleanField(default=False, help_text="Store nothing.")


class Timetable(LineView):
    parser_classes = [MultiPartParser]
    pagination_class = None

    def _rows(self, trains: Sequence[plan.Train]) -> list[dict[str, Any]]:
        def call(at: plan.Call) -> dict[str, str | None]:
            times = {"arrival": at.arrival, "departure": at.departure}
            zone = self.line.layout.zone
            return {"post": at.post} | {
                name: time.astimezone(zone).isoformat() if time else None
                for name, time in times.items()
            }

        return [{"train": train.number, "calls": list(map(call, train.calls))} for train in trains]

    @extend_schema(
        summary="A day's timetable",
        parameters=[TimetableDaySerializer],
        responses=TimetableSerializer,
    )
    def get(self, request: Request, line: str) -> Response:
        query = TimetableDaySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        day = query.validated_data.get("date") or line_clock(self.line).date()
        trains = plan.planned(self.line, day)
        return Response({"date": day, "results": self._rows(trains), "next": None})

    @extend_schema(
        summary="Import a day's timetable, in place of the one it has",
        request=TimetableUploadSerializer,
        responses={200: ImportedSerializer, 201: ImportedSerializer},
    )
    def post(self, request: Request, line: str) -> Response:
        importer.require_planner(self.rights)
        given = TimetableUploadSerializer(data=request.data)
        # If it were ignored, ?preview=true would replace the day's timetable.
        if misplaced := sorted(request.query_params.keys() & given.fields.keys()):
            raise s.ValidationError({misplaced[0]: [_("Send this as a field of the form.")]})
        given.is_valid(raise_exception=True)
        try:
            files = uploads(given.validated_data["file"])
        except Malformed as error:
            raise TooLarge(spoken_error(error)) from None
        day = given.validated_data.get("date") or line_clock(self.line).date()
        try:
            draft = importer.draft(self.line.layout, files, day)
        except Malformed as error:
            if error.place == "date":
                raise
            raise s.ValidationError({"file": [spoken_error(error)]}) from None
        if stored := not given.validated_data["preview"]:
            plan.store(self.line, day, draft.trains, draft.source)
        answer = {
            "date": day,
            "stored": stored,
            "trains": len(draft.trains),
            "unmatched": draft.unmatched,
            "left_out": draft.left_out,
            "warnings": [spoken(warning) for warning in draft.warnings],
            "results": self._rows(draft.trains),
            "next": None,
        }
        return Response(answer, 201 if stored else 200)
