from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.parsers import TooLarge
from api.schema_parts import ref
from api.views.base import caller_of
from api.views.bodies import Upload
from blockbook.people.rights import require_line_creator
from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables.forms import uploads
from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.surveys import PROPOSES_KIND, PROPOSES_SYSTEM, Survey
from interlock import Malformed
from interlock.engine.description import KIND, SYSTEM

_WITH_NOTES = {
    "type": "object",
    "properties": {
        "description": ref("LineDescription"),
        "left_out": {"type": "array", "items": {"type": "string"}},
        "notes": {"type": "array", "items": {"type": "string"}},
    },
    "required": ["description", "left_out", "notes"],
}


class LineProposalSerializer(s.Serializer[Any]):
    file = s.ListField(
        child=Upload(allow_empty_file=True),
        allow_empty=False,
        help_text="An XPLN workbook, an .fpl file, a GTFS feed or sheets.",
    )
    system = s.CharField(
        default="",
        allow_blank=True,
        help_text=f"One of {', '.join(SYSTEM.choices)}. Where it cannot work a section's track, "
        f"that section gets telephone block. {PROPOSES_SYSTEM}",
    )
    halts = s.CharField(
        default="", allow_blank=True, help_text="Ids of the stations with no desk, with commas."
    )
    kind = s.CharField(
        default="", allow_blank=True, help_text=f"One of {', '.join(KIND.choices)}. {PROPOSES_KIND}"
    )
    explain = s.BooleanField(
        default=False, help_text="Wrap the description, with the stations left out and notes."
    )


class LineProposal(APIView):
    parser_classes = [MultiPartParser]
    metadata_class = None

    @extend_schema(
        summary="Propose a line's description from a timetable. Nothing is stored",
        request=LineProposalSerializer,
        responses={200: {"anyOf": [ref("LineDescription"), _WITH_NOTES]}},
    )
    def post(self, request: Request) -> Response:
        require_line_creator(caller_of(request))
        form = LineProposalSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        given = form.validated_data
        try:
            files = uploads(given["file"])
        except Malformed as error:
            raise TooLarge(spoken_error(error)) from None
        try:
            survey = Survey(unpacked(files))
        except Malformed as error:
            raise s.ValidationError({"file": [spoken_error(error)]}) from None
        line = survey.line(given["halts"].split(","), given["system"], kind=given["kind"])
        if not given["explain"]:
            return Response(line.description)
        notes = [spoken(note) for note in line.notes]
        return Response(
            {"description": line.description, "left_out": survey.left_out, "notes": notes}
        )
