"""Lists are paged by where the last page ended, so that a page never shifts as entries come in."""

from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

USUAL, LONGEST = 200, 1000


def seq_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=2**53 - 1, **options)


class AfterPagination(BasePagination):
    """A view names its `cursor` column, `seq` unless it says otherwise."""

    def paginate_queryset(
        self, queryset: QuerySet[Any], request: Request, view: Any = None
    ) -> list[Any]:
        cursor = getattr(view, "cursor", "seq")
        query = serializers.Serializer[Any](data=request.query_params)
        query.fields["limit"] = serializers.IntegerField(
            min_value=1, max_value=LONGEST, default=USUAL
        )
        query.fields["after"] = (
            serializers.SlugField(required=False) if _is_text(view) else seq_field(required=False)
        )
        query.is_valid(raise_exception=True)
        limit = query.validated_data["limit"]
        if "after" in query.validated_data:
            queryset = queryset.filter(**{f"{cursor}__gt": query.validated_data["after"]})
        rows = list(queryset.order_by(cursor)[: limit + 1])
        self.next = None
        if len(rows) > limit:
            last = getattr(rows[limit - 1], cursor)
            self.next = replace_query_param(request.build_absolute_uri(), "after", last)
        return rows[:limit]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.next})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"results": schema, "next": {"type": ["string", "null"], "format": "uri"}}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        after = {"type": "string"} if _is_text(view) else {"type": "integer", "minimum": 0}
        limit = {"type": "integer", "minimum": 1, "maximum": LONGEST, "default": USUAL}
        cursor = getattr(view, "cursor", "seq")
        return [
            {
                "name": "after",
                "in": "query",
                "schema": after,
                "description": f"After this {cursor}.",
            },
            {"name": "limit", "in": "query", "schema": limit, "description": "Rows on a page."},
        ]


def _is_text(view: Any) -> bool:
    return getattr(view, "cursor_is_text", False)
