from dataclasses import replace
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.base import LineView
from api.views.printed import PrintedList, PrintedSchema
from blockbook.books.line_runs import run_numbered
from blockbook.books.register import MOST_DAYS, BadSelection, Selection, register
from blockbook.books.register_table import register_table
from blockbook.printing.downloads import FORMATS, download
from blockbook.printing.table import TooManyRows, check_row_count
from blockbook.traffic.runs import Outcome
from interlock.model.fields import unknown


class RegisterQuery(s.Serializer[Any]):
    since = s.DateField(required=False, help_text="The first day. By default `until`, or today.")
    until = s.DateField(
        required=False,
        help_text=f"The last day. By default the first. At most {MOST_DAYS} days in all.",
    )
    post = s.CharField(required=False, max_length=64, help_text="Without it, all posts.")
    run = s.IntegerField(required=False, help_text="One run between fresh starts, from 1.")


class StampSerializer(s.Serializer[Any]):
    time = s.SerializerMethodField(help_text="As the post wrote it, in ISO 8601.")
    post = s.CharField()
    seq = s.IntegerField(help_text="The journal entry.")
    corrected = s.BooleanField()

    def get_time(self, stamp: Any) -> str:
        return str(stamp.moment.isoformat())


class RegisterRemarkSerializer(s.Serializer[Any]):
    code = s.CharField()
    text = s.CharField(help_text="In the caller's language.")
    seq = s.IntegerField(help_text="The first entry that gives cause for it.")


class RegisterRowSerializer(s.Serializer[Any]):
    seq = s.IntegerField(help_text="The train's first entry in the section.")
    date = s.DateField(source="day", help_text="The day of that entry.")
    train = s.CharField(help_text="Its last number in the section.")
    section = s.CharField()
    origin = s.CharField()
    destination = s.CharField(help_text="Where it came out, or else the end that it was bound for.")
    standing = s.ChoiceField([outcome.value for outcome in Outcome], source="outcome")
    offered = StampSerializer(allow_null=True)
    accepted = StampSerializer(allow_null=True)
    refused = StampSerializer(allow_null=True)
    entered = StampSerializer(allow_null=True)
    passed = StampSerializer(many=True, help_text="At the intermediate posts.")
    out = StampSerializer(allow_null=True)
    remarks = RegisterRemarkSerializer(many=True)
    entries = s.ListField(child=s.IntegerField(), source="passage.seqs")


class RegisterSerializer(s.Serializer[Any]):
    since = s.DateField()
    until = s.DateField()
    rows = RegisterRowSerializer(many=True)


class Register(LineView):
    """The register is made whole for each request, so it is one document and has no pages."""

    renderer_classes = PrintedList.renderer_classes
    schema = PrintedSchema()

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        asked, known = request.query_params.get("format"), ["json", *FORMATS]
        if asked and asked not in known and not force:
            raise unknown("format", asked, known)
        return super().perform_content_negotiation(request, force)

    def selection(self) -> Selection:
        query = RegisterQuery(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        asked, posts = query.validated_data, self.line.layout_ever.posts
        if (post := asked.get("post", "")) not in ("", *posts):
            raise unknown("post", post, posts)
        try:
            selection = Selection.of(self.line, asked.get("since"), asked.get("until"), post)
        except BadSelection as error:
            raise s.ValidationError({"since": [str(error)]}) from None
        return replace(selection, run=run_numbered(self.line, asked.get("run")))

    @extend_schema(
        summary="The train register: one row for each train in each section",
        parameters=[RegisterQuery],
        responses=RegisterSerializer,
    )
    def get(self, request: Request, line: str) -> Any:
        selection = self.selection()
        try:
            if (extension := request.accepted_renderer.format) in FORMATS:
                return download(register_table(selection), extension)
            rows = register(selection)
            check_row_count(len(rows))
        except TooManyRows as error:
            raise s.ValidationError({"since": [str(error)]}) from None
        found = {"since": selection.first, "until": selection.last, "rows": rows}
        return Response(RegisterSerializer(found).data)
