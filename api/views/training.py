from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from api.clock_serializers import FollowedSerializer, FollowSerializer, ServeSerializer
from api.stream_changes import clock_reading
from api.views.base import LineView
from blockbook.hall_clocks import switches
from blockbook.hall_clocks.models import FollowedClock, ServedClock
from blockbook.hall_clocks.status import state_of
from blockbook.journal.locks import locked
from blockbook.journal.state import snapshot_of
from blockbook.lines.models import Line
from blockbook.training.clock import RATE, must_instruct, set_by_hand
from blockbook.training.clock_times import goes_far_back, read_setting
from blockbook.training.models import Robot
from blockbook.training.robot_posts import DUTIES, place_robots, robots_on
from interlock import Malformed


class Change(s.Serializer[Any]):
    """Every field may be left out, so a misspelt one must not pass for none."""

    def validate(self, attrs: Any) -> Any:
        for name in self.initial_data:
            if name not in self.fields:
                raise s.ValidationError({name: [_("There is no such field.")]})
        return attrs


class ClockSerializer(s.Serializer[Any]):
    time = s.CharField(help_text="ISO 8601, in the line's time zone.")
    rate = s.FloatField()
    paused = s.BooleanField()
    follow = FollowedSerializer(required=False, help_text="Only while it follows a hall's clock.")
    serve = ServeSerializer(required=False, help_text="Only while it serves MRClock.")
    fresh_start = s.CharField(
        required=False,
        help_text="Only after setting the clock far back: the route that clears the line too.",
    )


class ClockChangeSerializer(Change):
    time = s.CharField(
        required=False, help_text="ISO 8601, or a time of day such as 08:05 on the line's day."
    )
    rate = s.FloatField(required=False, min_value=RATE.least, max_value=RATE.most)
    paused = s.BooleanField(required=False)
    follow = FollowSerializer(required=False, allow_null=True, help_text="`null` ends it.")
    serve = ServeSerializer(required=False, allow_null=True, help_text="`null` ends it.")

    def to_internal_value(self, data: Any) -> Any:
        """Checks the nested objects first, so that an error names its field, as `follow.url`."""
        for part, kind in (("follow", FollowSerializer), ("serve", ServeSerializer)):
            if not isinstance(data, dict) or (given := data.get(part)) is None:
                continue
            if not isinstance(given, dict):
                raise s.ValidationError({part: [_("This must be an object, or null.")]})
            inner = kind(data=given)
            inner.is_valid()
            errors = {
                name: [_("There is no such field.")] for name in given if name not in inner.fields
            }
            if errors := errors or inner.errors:
                raise s.ValidationError({f"{part}.{name}": why for name, why in errors.items()})
        return super().to_internal_value(data)


@contextmanager
def _inside(part: str) -> Iterator[None]:
    try:
        yield
    except Malformed as error:
        raise Malformed(f"{part}.{error.place}", error.cause) from None


def _reading(line: Line) -> Response:
    reading = clock_reading(line)
    if followed := FollowedClock.objects.filter(line=line).first():
        reading["follow"] = FollowedSerializer(vars(followed) | {"state": state_of(followed)}).data
    if served := ServedClock.objects.filter(line=line).first():
        reading["serve"] = ServeSerializer(served).data
    return Response(reading)


class Clock(LineView):
    @extend_schema(summary="The line's clock", responses=ClockSerializer)
    def get(self, request: Request, line: str) -> Response:
        return _reading(self.line)

    @extend_schema(
        summary="Set, speed up or pause a line's clock, or follow or serve a hall's",
        description="What is left out stays as it is. For a station master or an administrator.",
        request=ClockChangeSerializer,
        responses=ClockSerializer,
    )
    def post(self, request: Request, line: str) -> Response:
        must_instruct(self.rights, self.line.layout)
        change = ClockChangeSerializer(data=request.data)
        change.is_valid(raise_exception=True)
        asked = dict(change.validated_data)
        if "time" in asked:
            asked["time"] = read_setting(self.line, asked["time"])
        far_back = "time" in asked and goes_far_back(self.line, asked["time"])
        if follow := asked.get("follow"):
            with _inside("follow"):
                switches.check_following(**follow)
        # In this order one request can end the following and set the clock, or the reverse.
        with locked(self.line.pk) as held:
            if "follow" in asked and not follow:
                switches.stop_following(held, self.rights)
            if by_hand := {name: asked[name] for name in asked.keys() - {"follow", "serve"}}:
                set_by_hand(held, self.rights, **by_hand)
            if follow:
                switches.follow(held, self.rights, **follow)
            if serve := asked.get("serve"):
                with _inside("serve"):
                    switches.serve(held, self.rights, **serve)
            elif "serve" in asked:
                switches.stop_serving(held, self.rights)
        response = _reading(Line.objects.get(pk=held.pk))
        if far_back:
            response.data["fresh_start"] = reverse("api:fresh-start", args=[line])
        return response


class RobotSerializer(s.Serializer[Any]):
    post = s.CharField()
    duty = s.ChoiceField(Robot.Duty.values)
    working = s.BooleanField(help_text="False while a person is on duty at its post.")


class RobotsSerializer(s.Serializer[Any]):
    robots = RobotSerializer(many=True)


class RobotsChangeSerializer(Change):
    posts = s.DictField(required=False, help_text=f"By post, one of: {', '.join(DUTIES)}.")
    others = s.ChoiceField(DUTIES, required=False, help_text="For every post not in `posts`.")


class Robots(LineView):
    @extend_schema(summary="The posts that have a robot", responses=RobotsSerializer)
    def get(self, request: Request, line: str) -> Response:
        posts = snapshot_of(self.line).state.posts
        robots = [
            {"post": post, "duty": robot.duty, "working": posts[post].on_duty is None}
            for post, robot in robots_on(self.line).items()
        ]
        return Response({"robots": robots})

    @extend_schema(
        summary="Put robots at a training line's posts, or take them away",
        request=RobotsChangeSerializer,
        responses=RobotsSerializer,
    )
    def post(self, request: Request, line: str) -> Response:
        must_instruct(self.rights, self.line.layout)
        change = RobotsChangeSerializer(data=request.data)
        change.is_valid(raise_exception=True)
        asked = change.validated_data
        place_robots(self.line, self.rights, asked.get("posts", {}), asked.get("others"))
        return self.get(request, line)
