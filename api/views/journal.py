import json
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from api.pagination import seq_field
from api.serializers import EntrySerializer
from api.stream_changes import AlertsAndClock
from api.views.base import LineView, caller_of
from blockbook.journal.models import Entry
from blockbook.journal.presenters import entry_data
from blockbook.live.feed import Feed, stream


class JournalFilter(filters.FilterSet):
    train = filters.CharFilter(method="by_train")
    date = filters.DateFilter("day", input_formats=["%Y-%m-%d"])

    class Meta:
        model = Entry
        fields = ["post", "section", "op", "outcome"]

    def by_train(self, entries: QuerySet[Entry], name: str, train: str) -> QuerySet[Entry]:
        return entries.filter(train=train.upper())


@extend_schema_view(get=extend_schema(summary="The journal, refusals included"))
class Journal(LineView, ListAPIView[Any]):
    queryset = Entry.objects.none()
    serializer_class = EntrySerializer
    filterset_class = JournalFilter

    def get_queryset(self) -> QuerySet[Entry]:
        return self.line.entries.filter(seq__gt=0)


class EventStreamRenderer(JSONRenderer):
    """Exists only so that content negotiation accepts `text/event-stream`."""

    media_type, format = "text/event-stream", "events"


class Resume(serializers.Serializer[Any]):
    after = seq_field(required=False, help_text="Start after this entry, rather than now.")


class Extras(serializers.Serializer[Any]):
    alerts = serializers.BooleanField(
        default=False, help_text="Also `alert` events: the open alerts, and then each change."
    )
    clock = serializers.BooleanField(
        default=False, help_text="Also `clock` events: the line's clock, and then each change."
    )


# It has no type, because some tools hold the whole stream against it, and others each event.
EVENTS = {
    "description": "An event's `data` is an entry, or what its name says: `alert` or `clock`."
}


class Events(LineView):
    renderer_classes = [EventStreamRenderer, JSONRenderer]

    @extend_schema(
        summary="Server-sent events: one for each entry, its id being the entry's seq",
        parameters=[Resume, Extras, OpenApiParameter("Last-Event-ID", int, location="header")],
        responses={(200, EventStreamRenderer.media_type): EVENTS},
    )
    def get(self, request: Request, line: str) -> HttpResponse:
        last_seen = request.headers.get("Last-Event-ID")
        resume = Resume(data={"after": last_seen} if last_seen else request.query_params)
        resume.is_valid(raise_exception=True)
        extras = Extras(data=request.query_params)
        extras.is_valid(raise_exception=True)
        after, zone = resume.validated_data.get("after"), self.line.layout.zone
        feed = Feed(
            self.line,
            self.line.seq if after is None else after,
            caller_of(request),
            render=lambda entry: json.dumps(entry_data(entry, zone)),
            kind=lambda entry: ("entries", zone),
        )
        if any(extras.validated_data.values()):
            feed.changes = AlertsAndClock(self.line, after, **extras.validated_data)
        return stream(request._request, feed)
