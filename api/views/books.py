from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import ListAPIView

from api.serializers import BlockRowSerializer
from api.views.base import LineView
from blockbook.books.models import BlockRow
from interlock.fields import unknown


class Page(serializers.Serializer[Any]):
    date = serializers.DateField(required=False)
    section = serializers.CharField(required=False)
    bell = serializers.BooleanField(default=False, help_text="Also C and Cz given by bell.")


@extend_schema_view(get=extend_schema(summary="A post's block book", parameters=[Page]))
class BlockBook(LineView, ListAPIView[Any]):
    queryset = BlockRow.objects.none()
    serializer_class = BlockRowSerializer

    def get_queryset(self) -> QuerySet[BlockRow]:
        page = Page(data=self.request.query_params)
        page.is_valid(raise_exception=True)
        asked = page.validated_data
        sections = [section.id for section in self.line.layout.sections_at(self.post_id)]
        if asked.get("section") not in (None, *sections):
            raise unknown("section", asked["section"], sections)
        book = BlockRow.objects.of(self.line, self.post_id, with_bell=asked["bell"])
        return book.page(asked.get("section"), asked.get("date"))
