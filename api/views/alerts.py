from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.serializers import AlertSerializer
from api.views.base import LineView
from blockbook.alerts.acknowledgements import acknowledge
from blockbook.alerts.models import Alert


class AlertFilter(filters.FilterSet):
    open = filters.TypedChoiceFilter(
        "closed_at", "isnull", choices=[("true", "true"), ("false", "false")], coerce="true".__eq__
    )

    class Meta:
        model = Alert
        fields = ["kind", "section"]


@extend_schema_view(get=extend_schema(summary="The line's alerts"))
class Alerts(LineView, ListAPIView[Any]):
    queryset = Alert.objects.none()
    serializer_class = AlertSerializer
    filterset_class = AlertFilter
    cursor = "id"

    def get_queryset(self) -> QuerySet[Alert]:
        return self.line.alerts.all()


class Acknowledge(LineView):
    serializer_class = AlertSerializer

    @extend_schema(summary="Acknowledge an alert, so that it does not escalate", request=None)
    def post(self, request: Request, line: str, alert: int) -> Response:
        return Response(self.get_serializer(acknowledge(self.line, self.rights, alert)).data)
