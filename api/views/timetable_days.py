"""Lists, removes and copies the days that have a timetable."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers as s
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.base import LineView
from api.views.bodies import valid_body, valid_query
from blockbook.timetables import importer, plan, seasons
from blockbook.timetables.days import MOST_DAYS, chosen_days
from blockbook.timetables.models import Timetable
from blockbook.timetables.views import day_named

DAY = OpenApiParameter("day", OpenApiTypes.DATE, "path")


class StoredDaySerializer(s.Serializer[Any]):
    date = s.DateField(source="day")
    trains = s.SerializerMethodField()
    file = s.CharField(source="source", allow_blank=True, help_text="What it was imported from.")
    stored_at = s.DateTimeField()

    def get_trains(self, stored: Timetable) -> int:
        # Version 0.1.0 stored no count.
        return stored.train_count or len(plan.planned(stored.line, stored.day))


class DaysQuery(s.Serializer[Any]):
    after = s.DateField(required=False, help_text="After this day.")


class DayCopySerializer(s.Serializer[Any]):
    date = s.DateField(help_text="The first day that gets the copy.")
    until = s.DateField(required=False, help_text=f"The last. At most {MOST_DAYS} days in all.")
    weekdays = s.ListField(
        child=s.IntegerField(min_value=1, max_value=7),
        required=False,
        help_text="Monday is 1. By default, every day.",
    )
    preview = s.BooleanField(default=False, help_text="Store nothing.")


class CopiedDaysSerializer(s.Serializer[Any]):
    days = s.ListField(child=s.DateField(), help_text="The days that get a timetable.")
    replaced = s.ListField(child=s.DateField(), help_text="Those of them that had one.")
    stored = s.BooleanField()


@extend_schema_view(
    get=extend_schema(summary="The days that have a timetable", parameters=[DaysQuery])
)
class Days(LineView, ListAPIView[Any]):
    queryset = Timetable.objects.none()
    serializer_class = StoredDaySerializer
    cursor, cursor_is_text = "day", True

    def get_queryset(self) -> QuerySet[Timetable]:
        valid_query(self.request, DaysQuery)  # The paginator would take any text for a day.
        return self.line.timetables.defer("trains")


class OneDay(LineView):
    @extend_schema(summary="Remove a day's timetable", parameters=[DAY], responses={204: None})
    def delete(self, request: Request, line: str, day: str) -> Response:
        importer.require_planner(self.rights)
        plan.store(self.line, day_named(day), [])
        return Response(status=204)


class Copy(LineView):
    @extend_schema(
        summary="Copy a day's timetable to other days, in place of what they have",
        parameters=[DAY],
        request=DayCopySerializer,
        responses={200: CopiedDaysSerializer, 201: CopiedDaysSerializer},
    )
    def post(self, request: Request, line: str, day: str) -> Response:
        importer.require_planner(self.rights)
        if not (
            original := self.line.timetables.defer("trains").filter(day=day_named(day)).first()
        ):
            raise Http404(_("This day has no timetable."))
        asked = valid_body(request, DayCopySerializer)
        days = chosen_days(asked["date"], asked.get("until"), set(asked.get("weekdays", ())))
        season = seasons.copied(self.line, original.day, days, original.source)
        if stored := not asked["preview"]:
            replaced = seasons.store(self.line, season)
        else:
            replaced = plan.stored_among(self.line, season.days)
        answer = {"days": season.days, "replaced": replaced, "stored": stored}
        return Response(answer, 201 if stored else 200)


routes = [
    path("", Days.as_view(), name="timetable-days"),
    path("<slug:day>/", OneDay.as_view(), name="timetable-day"),
    path("<slug:day>/copy/", Copy.as_view(), name="timetable-copy"),
]
