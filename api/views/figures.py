from datetime import timedelta
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.base import LineView
from blockbook.inquiry.figures import figures
from blockbook.inquiry.period import MOST_DAYS, BadPeriod, last_day, period_of


class Seconds(s.FloatField):
    def to_representation(self, value: Any) -> Any:
        return round(float(value / timedelta(seconds=1)), 3)


class FiguresQuery(s.Serializer[Any]):
    first = s.DateField(required=False, help_text="Without it, the period is seven days.")
    last = s.DateField(
        required=False,
        help_text=f"Included. By default the last day written. At most {MOST_DAYS} days in all.",
    )
    post = s.CharField(required=False, max_length=64, help_text="Only what this post did.")


class SpreadSerializer(s.Serializer[Any]):
    count = s.IntegerField()
    shortest_seconds = Seconds(source="shortest")
    median_seconds = Seconds(source="median")
    longest_seconds = Seconds(source="longest")
    longest_seq = s.IntegerField(help_text="The entry that ended the longest.")


class SectionFiguresSerializer(s.Serializer[Any]):
    section = s.CharField()
    name = s.CharField()
    trains = s.IntegerField(help_text="Those that ran through, from end to end.")
    returned = s.IntegerField(help_text="Those that came back out of a closed track.")
    running = SpreadSerializer(allow_null=True)
    answering = SpreadSerializer(allow_null=True)
    clock_disagreements = s.IntegerField()
    faults = s.IntegerField()


class RefusalCountSerializer(s.Serializer[Any]):
    rule = s.CharField()
    post = s.CharField()
    count = s.IntegerField()


class FiguresSerializer(s.Serializer[Any]):
    first = s.DateField(source="period.first")
    last = s.DateField(source="period.last")
    trains = s.IntegerField(help_text="Journeys that began in the period.")
    sections = SectionFiguresSerializer(many=True)
    answering = SpreadSerializer(allow_null=True)
    refused = s.IntegerField()
    refusals = RefusalCountSerializer(many=True)
    clock_disagreements = s.IntegerField()
    faults = s.IntegerField(help_text="Reported in the period.")
    faults_open = s.IntegerField(help_text="Those of them that are not yet repaired.")
    repair = SpreadSerializer(allow_null=True)


class Figures(LineView):
    @extend_schema(
        summary="Trains, running and answering times, refusals and faults in a period",
        parameters=[FiguresQuery],
        responses=FiguresSerializer,
    )
    def get(self, request: Request, line: str) -> Response:
        query = FiguresQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        asked = query.validated_data
        try:
            period = period_of(asked.get("first"), asked.get("last"), last_day(self.line))
            worked_out = figures(self.line, period, asked.get("post", ""))
        except BadPeriod as error:
            raise s.ValidationError({"first": [str(error)]}) from None
        return Response(FiguresSerializer(worked_out).data)
