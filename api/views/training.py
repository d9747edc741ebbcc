from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.base import LineView
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training.clock import must_instruct, set_clock
from blockbook.training.clock_times import goes_far_back, read_setting
from blockbook.training.models import Robot
from blockbook.training.robot_posts import DUTIES, place_robots, robots_on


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
    fresh_start = s.CharField(
        required=False,
        help_text="Only after setting the clock far back: the route that clears the line too.",
    )


class ClockChangeSerializer(Change):
    time = s.CharField(
        required=False, help_text="ISO 8601, or a time of day such as 08:05 on the line's day."
    )
    rate = s.FloatField(required=False, min_value=1, max_value=12)
    paused = s.BooleanField(required=False)


def _reading(line: Line) -> Response:
    time = line_clock(line).isoformat(timespec="seconds")
    return Response({"time": time, "rate": line.clock_rate, "paused": line.clock_paused})


class Clock(LineView):
    @extend_schema(summary="The line's clock", responses=ClockSerializer)
    def get(self, request: Request, line: str) -> Response:
        return _reading(self.line)

    @extend_schema(
        summary="Set, speed up or pause a training line's clock",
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
        response = _reading(set_clock(self.line, self.rights, **asked))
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
