from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.parsers import TooLarge
from api.problems import respond
from api.views.base import LineView
from api.views.bodies import Upload
from blockbook.lines.clock import line_clock
from blockbook.service.problems import problem
from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables import importer, plan, seasons
from blockbook.timetables.days import DAY_FIELDS, MOST_DAYS, chosen_days, read_weekdays
from blockbook.timetables.forms import causes_of, uploads
from blockbook.timetables.readers.files import unpacked
from interlock import Malformed


class PlannedCallSerializer(s.Serializer[Any]):
    post = s.CharField(help_text="The id of a post or of a halt.")
    arrival = s.CharField(allow_null=True, help_text="ISO 8601. Null where the train starts.")
    departure = s.CharField(allow_null=True, help_text="ISO 8601. Null where it ends.")
    stops = s.BooleanField(help_text="False where the train only passes.")
    track = s.CharField(allow_blank=True)
    remark = s.CharField(allow_blank=True)


class PlannedTrainSerializer(s.Serializer[Any]):
    train = s.CharField()
    name = s.CharField(allow_blank=True)
    remark = s.CharField(allow_blank=True)
    calls = PlannedCallSerializer(many=True)


class TimetableSerializer(s.Serializer[Any]):
    date = s.DateField()
    results = PlannedTrainSerializer(many=True)
    next = s.URLField(allow_null=True, help_text="Always null: a day comes whole.")


class UnusedCellSerializer(s.Serializer[Any]):
    place = s.CharField()
    text = s.CharField()
    why = s.CharField()


class ImportedSerializer(TimetableSerializer):
    """`date`, `trains` and `results` are those of the first of `days`."""

    days = s.ListField(child=s.DateField(), help_text="The days that get a timetable.")
    replaced = s.ListField(child=s.DateField(), help_text="Those of them that had one.")
    skipped = s.ListField(child=s.DateField(), help_text="Nothing runs: they are left alone.")
    unused = UnusedCellSerializer(many=True, help_text="Times that belong to no train.")
    stored = s.BooleanField()
    trains = s.IntegerField()
    unmatched = s.ListField(child=s.CharField(), help_text="Stations that match no post.")
    left_out = s.IntegerField(help_text="Trains that call at fewer than two posts.")
    warnings = s.ListField(child=s.CharField())


class TimetableDaySerializer(s.Serializer[Any]):
    date = s.DateField(required=False, help_text="By default, the day on the line's clock.")


class TimetableUploadSerializer(TimetableDaySerializer):
    file = s.ListField(
        child=Upload(allow_empty_file=True),
        allow_empty=False,
        help_text="Sheets in CSV, XLSX or ODS, or a GTFS feed: its zip, or all its files.",
    )
    until = s.DateField(
        required=False, help_text=f"The last day of a season, of at most {MOST_DAYS} days."
    )
    weekdays = s.ListField(
        child=s.CharField(allow_blank=True),
        required=False,
        help_text="As `6,7`, where Monday is 1. By default, every day.",
    )
    preview = s.BooleanField(default=False, help_text="Store nothing.")


class Timetable(LineView):
    parser_classes = [MultiPartParser]
    pagination_class = None

    def _rows(self, trains: Sequence[plan.Train]) -> list[dict[str, Any]]:
        def call(at: plan.Call) -> dict[str, Any]:
            times = {"arrival": at.arrival, "departure": at.departure}
            zone = self.line.layout.zone
            return {
                "post": at.post,
                **{name: t and t.astimezone(zone).isoformat() for name, t in times.items()},
                "stops": at.stops,
                "track": at.track,
                "remark": at.remark,
            }

        return [
            {"train": t.number, "name": t.name, "remark": t.remark, "calls": [*map(call, t.calls)]}
            for t in trains
        ]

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
        summary="Import the timetable of a day or a season, in place of what those days have",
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
        first = given.validated_data.get("date") or line_clock(self.line).date()
        weekdays = read_weekdays(",".join(given.validated_data.get("weekdays", ())))
        days = chosen_days(first, given.validated_data.get("until"), weekdays)
        try:
            names = [name for name, _raw in files]
            season = seasons.drafted(self.line.layout, unpacked(files), days, names)
        except Malformed as error:
            if error.place in DAY_FIELDS:
                raise
            detail = f"file: {spoken_error(error)}"
            causes = causes_of(error)
            return respond(problem(400, "malformed", detail, field="file", problems=causes))
        if stored := not given.validated_data["preview"]:
            replaced = seasons.store(self.line, season)
        else:
            replaced = plan.stored_among(self.line, season.days)
        trains = season.patterns[0].trains
        answer = {
            "date": season.days[0],
            "days": season.days,
            "replaced": replaced,
            "skipped": season.skipped,
            "stored": stored,
            "trains": len(trains),
            "unmatched": season.unmatched,
            "left_out": season.left_out,
            "warnings": [spoken(warning) for warning in season.warnings],
            "unused": [cell._asdict() | {"why": spoken(cell.why)} for cell in season.unused],
            "results": self._rows(trains),
            "next": None,
        }
        return Response(answer, 201 if stored else 200)
