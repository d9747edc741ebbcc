from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import ListAPIView

from api.serializers import BookRowSerializer, ExchangeSerializer
from api.views.base import LineView
from blockbook.books.models import BlockRow, BookRow, Exchange, OrderRow, SafetyRow
from blockbook.books.ruled import HOLDERS
from interlock.fields import unknown


class Day(serializers.Serializer[Any]):
    date = serializers.DateField(required=False)


class Held(Day):
    holder = serializers.ChoiceField(list(HOLDERS), default="signaller", help_text="Whose book.")


class Page(Day):
    section = serializers.CharField(required=False)
    bell = serializers.BooleanField(default=False, help_text="Also C and Cz given by bell.")


class PostBook(LineView, ListAPIView[Any]):
    filters: type[Day] = Day

    @cached_property
    def asked(self) -> dict[str, Any]:
        query = self.filters(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)


@extend_schema_view(get=extend_schema(summary="A post's block book", parameters=[Page]))
class BlockBook(PostBook):
    filters = Page
    queryset = BlockRow.objects.none()
    serializer_class = BookRowSerializer

    def get_queryset(self) -> QuerySet[BookRow]:
        asked = self.asked
        sections = [section.id for section in self.line.layout.sections_at(self.post_id)]
        if asked.get("section") not in (None, *sections):
            raise unknown("section", asked["section"], sections)
        book = BlockRow.objects.of(self.line, self.post_id, with_bell=asked["bell"])
        return book.page(asked.get("section"), asked.get("date"))


@extend_schema_view(get=extend_schema(summary="A post's safety book, E.S. 427", parameters=[Day]))
class SafetyBook(PostBook):
    queryset = SafetyRow.objects.none()
    serializer_class = BookRowSerializer

    def get_queryset(self) -> QuerySet[BookRow]:
        return SafetyRow.objects.of(self.line, self.post_id).page(day=self.asked.get("date"))


@extend_schema_view(get=extend_schema(summary="A post's written orders", parameters=[Day]))
class OrderBook(PostBook):
    queryset = OrderRow.objects.none()
    serializer_class = BookRowSerializer

    def get_queryset(self) -> QuerySet[BookRow]:
        return OrderRow.objects.of(self.line, self.post_id).page(day=self.asked.get("date"))


@extend_schema_view(get=extend_schema(summary="A message book, E.S. 460", parameters=[Held]))
class MessageBook(PostBook):
    filters = Held
    queryset = Exchange.objects.none()
    serializer_class = ExchangeSerializer

    def get_queryset(self) -> QuerySet[Exchange]:
        book = Exchange.objects.of(self.line, self.post_id, self.asked["holder"])
        return book.filter(day=self.asked["date"]) if "date" in self.asked else book

    def get_serializer_context(self) -> dict[str, Any]:
        context = super().get_serializer_context()
        # It is empty while the schema is being made, when there is no post to ask for.
        return context and context | {"post": self.post_id, "holder": self.asked["holder"]}
