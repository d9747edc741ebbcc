from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.schema import json_body
from api.schema_parts import ref
from api.serializers import LineSerializer, ProblemSerializer
from api.views.base import LineView, caller_of
from blockbook.journal.damaged_lines import readable_lines
from blockbook.journal.line_changes import change_line
from blockbook.journal.new_lines import open_line
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.rights import lines_of, require_line_creator
from blockbook.service.problems import PROBLEM_TYPE
from interlock import describe_post, describe_section


@extend_schema_view(get=extend_schema(summary="The lines that the caller may read"))
class Lines(ListAPIView[Line]):
    queryset = Line.objects.none()
    serializer_class = LineSerializer
    metadata_class = None
    cursor, cursor_is_text = "id", True

    def get_queryset(self) -> QuerySet[Line]:
        return lines_of(caller_of(self.request))

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return readable_lines(super().paginate_queryset(queryset) or ())

    @extend_schema(
        summary="Create a line from its description",
        request=json_body("LineDescription"),
        responses={201: LineSerializer, (409, PROBLEM_TYPE): ProblemSerializer},
    )
    def post(self, request: Request) -> Response:
        caller = caller_of(request)
        require_line_creator(caller)
        line = open_line(request.data, caller.actor)
        location = reverse("api:line", args=[line.pk])
        return Response(LineSerializer(line).data, 201, headers={"Location": location})


class OneLine(LineView):
    @extend_schema(summary="A line's description", responses=LineSerializer)
    def get(self, request: Request, line: str) -> Response:
        return Response(LineSerializer(self.line).data)

    @extend_schema(
        summary="Change a line's description, where what that touches is at rest",
        request=json_body("LineDescription"),
        responses={200: LineSerializer, (409, PROBLEM_TYPE): ProblemSerializer},
    )
    def put(self, request: Request, line: str) -> Response:
        description: object = request.data
        if isinstance(description, dict):  # what GET gave may be sent back
            description = {name: value for name, value in description.items() if name != "seq"}
        change_line(self.line, self.rights, description)
        return Response(LineSerializer(self.line).data)


class State(LineView):
    @extend_schema(summary="How the line stands", responses={200: ref("State")})
    def get(self, request: Request, line: str) -> Response:
        snapshot, layout = snapshot_of(self.line), self.line.layout
        state = snapshot.state
        return Response(
            {
                "seq": snapshot.seq,
                "clock": line_clock(self.line).isoformat(timespec="seconds"),
                "sections": {s: describe_section(layout, state, s) for s in layout.sections},
                "posts": {post: describe_post(layout, state, post) for post in layout.posts},
            }
        )
