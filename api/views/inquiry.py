"""Searches the journal by words, and gives the state as it stood at an entry."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers as s
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from api.pagination import seq_field
from api.problems import respond
from api.schema_parts import ref
from api.serializers import EntrySerializer, ProblemSerializer
from api.views import lines
from api.views.base import LineView
from api.views.bodies import invalid, valid_query
from blockbook.inquiry import past
from blockbook.inquiry.search import PAGE, WORD_SCAN_LIMIT, search
from blockbook.journal.presenters import entry_data, local
from blockbook.journal.record import ACCEPTED, REFUSED
from blockbook.journal.verification import Broken
from blockbook.service.problems import PROBLEM_TYPE, problem
from interlock import describe_post, describe_section


class SearchQuery(s.Serializer[Any]):
    words = s.CharField(max_length=200, help_text="Each must occur. Case and accents do not count.")
    date = s.DateField(required=False, source="day")
    train = s.CharField(required=False, max_length=20)
    post = s.CharField(required=False, max_length=64)
    section = s.CharField(required=False, max_length=64)
    op = s.CharField(required=False, max_length=64)
    outcome = s.ChoiceField([ACCEPTED, REFUSED], required=False)
    before = s.IntegerField(
        required=False, min_value=1, max_value=2**53 - 1, help_text="Start before this seq."
    )

    def validate_train(self, train: str) -> str:
        return train.upper()


class FoundEntriesSerializer(s.Serializer[Any]):
    results = EntrySerializer(many=True)
    next = s.URLField(allow_null=True, help_text="Follow it even if this page is empty.")


class Search(LineView):
    @extend_schema(
        summary="Search the journal by words, newest first",
        description=f"A page has up to {PAGE} entries, found among at most {WORD_SCAN_LIMIT:,}.",
        parameters=[SearchQuery],
        responses=FoundEntriesSerializer,
    )
    def get(self, request: Request, line: str) -> Response:
        columns = valid_query(request, SearchQuery)
        words, before = columns.pop("words"), columns.pop("before", None)
        found, further = search(self.line, columns, words, before), None
        if found.before:
            further = replace_query_param(request.build_absolute_uri(), "before", found.before)
        entries = [entry_data(row.entry, self.line.layout.zone) for row in found.rows]
        return Response({"results": entries, "next": further})


class StateQuery(s.Serializer[Any]):
    at = seq_field(required=False, help_text="Just after the entry with this seq, rather than now.")


class State(lines.State):
    @extend_schema(
        summary="How the line stands, or stood just after an entry",
        parameters=[StateQuery],
        responses={
            200: ref("State"),
            (409, PROBLEM_TYPE): OpenApiResponse(ProblemSerializer, "The journal is broken."),
        },
    )
    def get(self, request: Request, line: str) -> Response:
        if (seq := valid_query(request, StateQuery).get("at")) is None:
            present: Response = super().get(request, line)
            return present
        if seq > self.line.seq:
            cause = _("The entries are numbered from 0 to %(last)d.")
            raise invalid("at", cause % {"last": self.line.seq})
        try:
            replay = past.stood_at(self.line, seq)
        except past.NotYet as waiting:
            cause = _(
                "This journal is being replayed for the first time, "
                "and has been read up to entry %(reached)s."
            )
            detail = cause % {"reached": waiting.reached}
            return respond(problem(503, "replaying", detail), {"Retry-After": "1"})
        except Broken as error:
            cause = _(
                "The journal cannot be replayed this far: %(broken)s. Tell the administrator."
            )
            return respond(problem(409, "journal_broken", cause % {"broken": error}, seq=error.seq))
        layout, state = replay.layout, replay.snapshot.state
        then = self.line.entries.get(seq=seq).record.operation.now
        return Response(
            {
                "seq": seq,
                "clock": local(then.replace(microsecond=0), layout.zone),
                "sections": {id: describe_section(layout, state, id) for id in layout.sections},
                "posts": {id: describe_post(layout, state, id) for id in layout.posts},
            }
        )
