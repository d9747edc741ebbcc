"""The hand-signal calculators and tables. They belong to no line, so any token may ask."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from blockbook.hand_signals.presenters import code_shown, plan_shown, vehicle_shown
from blockbook.text.wording import spoken
from interlock.hand_signals import covering, distances, lookup, vehicles


class CoverQuery(s.Serializer[Any]):
    km = s.FloatField()
    track = s.ChoiceField(list(covering.TRACK.choices), default="single")
    attended = s.BooleanField(default=False, help_text="Somebody stays with each signal.")
    blocked = s.ChoiceField(list(covering.BLOCKED.choices), default="both")
    runaway = s.BooleanField(default=False, help_text="Runaway or divided vehicles.")
    first = s.ChoiceField(
        list(covering.FIRST.choices),
        required=False,
        help_text="The kilometres from which the first train comes. Needed for one blocked line.",
    )
    danger_point = s.BooleanField(default=False, help_text="No obstruction: 200 m (art. 109).")


class BoardQuery(s.Serializer[Any]):
    speed = s.FloatField(help_text="In km/h, up to 120.")
    gradient = s.FloatField(default=0, help_text="In mm/m. A falling line is negative.")


class IntervalQuery(s.Serializer[Any]):
    minutes = s.FloatField(help_text="Since the last train.")
    rising = s.BooleanField(default=False)
    crossing_keeper = s.BooleanField(default=False)


class VehicleQuery(s.Serializer[Any]):
    vehicle = s.ChoiceField([vehicle.id for vehicle in vehicles.VEHICLES], required=False)


class CodeQuery(s.Serializer[Any]):
    q = s.CharField(default="", help_text="A meaning, a signal, `one long, three short` or `-...`.")


def _shape(name: str, texts: str, /, **fields: Any) -> Any:
    return inline_serializer(name, {text: s.CharField() for text in texts.split()} | fields)


def _rows(name: str, row: Any, texts: str = "") -> Any:
    return _shape(name, texts, results=s.ListField(child=row), next=s.URLField(allow_null=True))


def _asked(query: type[s.Serializer[Any]], request: Request) -> dict[str, Any]:
    given = query(data=request.query_params)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class Calculator(APIView):
    metadata_class = None  # the schema describes the routes, so OPTIONS does not


class Cover(Calculator):
    @extend_schema(
        summary="Where stop signals and detonators go, in the order to place them",
        parameters=[CoverQuery],
        responses=_shape(
            "CoveringPlan",
            "rule",
            km=s.FloatField(),
            signals=s.ListField(child=s.FloatField()),
            detonators=s.ListField(child=s.FloatField()),
            notes=s.ListField(child=s.CharField()),
            placings=s.ListField(
                child=_shape(
                    "Placing",
                    "what side",
                    km=s.FloatField(),
                    metres=s.IntegerField(),
                    line=s.IntegerField(),
                )
            ),
        ),
    )
    def get(self, request: Request) -> Response:
        return Response(plan_shown(covering.cover(**_asked(CoverQuery, request))))


class ApproachBoard(Calculator):
    @extend_schema(
        summary="How far before a hand block signal its approach board stands",
        parameters=[BoardQuery],
        responses=_shape("ApproachBoard", "rule", metres=s.IntegerField()),
    )
    def get(self, request: Request) -> Response:
        board = distances.approach_board(**_asked(BoardQuery, request))
        return Response({"metres": board.metres, "rule": spoken(board.rule)})


class TimeInterval(Calculator):
    @extend_schema(
        summary="What to show a train that follows another: stop, caution or none",
        parameters=[IntervalQuery],
        responses=_shape("IntervalAdvice", "signal advice rule"),
    )
    def get(self, request: Request) -> Response:
        advice = distances.time_interval(**_asked(IntervalQuery, request))
        words = {"advice": spoken(advice.says), "rule": spoken(advice.rule)}
        return Response({"signal": advice.signal, **words})


class Ends(s.Serializer[Any]):
    head = s.CharField()
    tail = s.CharField()
    head_words = s.CharField()
    tail_words = s.CharField()


class HeadAndTail(Calculator):
    @extend_schema(
        summary="The head and tail signals of each kind of vehicle",
        parameters=[VehicleQuery],
        responses=_rows(
            "Vehicles", _shape("Vehicle", "vehicle name note rule", day=Ends(), night=Ends())
        ),
    )
    def get(self, request: Request) -> Response:
        wanted = _asked(VehicleQuery, request).get("vehicle")
        rows = [vehicle_shown(v) for v in vehicles.VEHICLES if wanted in (None, v.id)]
        return Response({"results": rows, "next": None})


class Codes(Calculator):
    @extend_schema(
        summary="The code tables, from meaning to signal and back",
        parameters=[CodeQuery],
        responses=_rows(
            "HandSignalCodes",
            _shape(
                "HandSignalCode",
                "table rule meaning day night note sound sound_words instrument instrument_words",
                repeated=s.BooleanField(),
            ),
            "in_doubt",
        ),
    )
    def get(self, request: Request) -> Response:
        tables = lookup.look_up(_asked(CodeQuery, request)["q"], gettext)
        rows = [code_shown(table, code) for table in tables for code in table.codes]
        return Response({"results": rows, "next": None, "in_doubt": spoken(lookup.IN_DOUBT)})


routes = [
    path("cover/", Cover.as_view(), name="cover"),
    path("approach-board/", ApproachBoard.as_view(), name="approach-board"),
    path("time-interval/", TimeInterval.as_view(), name="time-interval"),
    path("head-and-tail/", HeadAndTail.as_view(), name="head-and-tail"),
    path("codes/", Codes.as_view(), name="codes"),
]
