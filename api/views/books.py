from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from api.serializers import BookRowSerializer, ExchangeSerializer
from api.views.base import LineView
from api.views.printed import PrintedList
from blockbook.books.line_runs import LineRun, run_numbered
from blockbook.books.models import BlockRow, BookRow, Exchange, OrderRow, SafetyRow
from blockbook.books.presenters import HOLDERS
from blockbook.books.tables import Extract, message_table, numbered_table
from blockbook.printing.table import Table
from interlock.model.fields import unknown


class Day(serializers.Serializer[Any]):
    date = serializers.DateField(required=False)
    since = serializers.DateField(required=False, help_text="The first day.")
    until = serializers.DateField(required=False, help_text="The last day.")
    run = serializers.IntegerField(
        required=False, help_text="One run between fresh starts, from 1."
    )


class Held(Day):
    holder = serializers.ChoiceField(list(HOLDERS), default="signaller", help_text="Whose book.")


class Page(Day):
    section = serializers.CharField(required=False)
    bell = serializers.BooleanField(default=False, help_text="Also C and Cz given by bell.")


class PostBook(LineView, PrintedList):
    book: str
    filters: type[Day] = Day

    @cached_property
    def post_id(self) -> str:
        """The books of a post that the line no longer has can still be read."""
        post: str = self.kwargs["post"]
        return post if post in self.line.layout_ever.posts else super().post_id

    @cached_property
    def asked(self) -> dict[str, Any]:
        query = self.filters(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)

    @property
    def days(self) -> tuple[date, date]:
        day, asked = self.asked.get("date"), self.asked
        first = max(day or date.min, asked.get("since", date.min))
        return first, min(day or date.max, asked.get("until", date.max))

    @cached_property
    def run(self) -> LineRun:
        return run_numbered(self.line, self.asked.get("run"))

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        (first, last), queryset = self.days, self.run.of(queryset)
        if first == last:
            return queryset.filter(day=first)
        whole = self.days == (date.min, date.max)
        return queryset if whole else queryset.filter(day__range=self.days)

    def extract(self, book: str) -> Extract:
        section = self.asked.get("section", "")
        return Extract(self.line, self.post_id, book, *self.days, section, self.run)

    def table(self) -> Table:
        return numbered_table(self.extract(self.book), self.get_queryset())


@extend_schema_view(get=extend_schema(summary="A post's block book", parameters=[Page]))
class BlockBook(PostBook):
    book = "block"
    filters = Page
    queryset = BlockRow.objects.none()
    serializer_class = BookRowSerializer

    def get_queryset(self) -> QuerySet[BookRow]:
        asked = self.asked
        layouts = (each for each in self.line.layouts() if self.post_id in each.posts)
        sections = list({s.id: s for each in layouts for s in each.sections_at(self.post_id)})
        if asked.get("section") not in (None, *sections):
            raise unknown("section", asked["section"], sections)
        book = BlockRow.objects.of(self.line, self.post_id, with_bell=asked["bell"])
        return book.page(asked.get("section"))


@extend_schema_view(get=extend_schema(summary="A post's safety book, E.S. 427", parameters=[Day]))
class SafetyBook(PostBook):
    book = "es427"
    queryset = SafetyRow.objects.none()
    serializer_class = BookRowSerializer

    def get_queryset(self) -> QuerySet[BookRow]:
        return SafetyRow.objects.of(self.line, self.post_id)


@extend_schema_view(get=extend_schema(summary="A post's written orders", parameters=[Day]))
class OrderBook(PostBook):
    book = "orders"
    queryset = OrderRow.objects.none()
    serializer_class = BookRowSerializer

    def get_queryset(self) -> QuerySet[BookRow]:
        return OrderRow.objects.of(self.line, self.post_id)


@extend_schema_view(get=extend_schema(summary="A message book, E.S. 460", parameters=[Held]))
class MessageBook(PostBook):
    filters = Held
    queryset = Exchange.objects.none()
    serializer_class = ExchangeSerializer

    def get_queryset(self) -> QuerySet[Exchange]:
        return Exchange.objects.of(self.line, self.post_id, self.asked["holder"])

    def table(self) -> Table:
        holder = self.asked["holder"]
        return message_table(self.extract(f"es460-{holder}"), holder)

    def get_serializer_context(self) -> dict[str, Any]:
        context = super().get_serializer_context()
        # It is empty while the schema is being made, when there is no post to ask for.
        return context and context | {"post": self.post_id, "holder": self.asked["holder"]}
