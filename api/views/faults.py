from typing import Any

from django.db.models import F, QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework.exceptions import ValidationError

from api.fault_serializers import FaultSerializer
from api.views.base import LineView
from api.views.printed import PrintedList
from blockbook.faults.models import Fault
from blockbook.faults.queries import FaultFilter, with_entries
from blockbook.faults.table import fault_table
from blockbook.lines.clock import line_clock
from blockbook.printing.table import Table


@extend_schema_view(get=extend_schema(summary="The register of fault reports"))
class Faults(LineView, PrintedList):
    queryset = Fault.objects.none()
    serializer_class = FaultSerializer
    filterset_class = FaultFilter

    def get_queryset(self) -> QuerySet[Fault]:
        return self.line.faults.annotate(seq=F("opened_seq"))

    def table(self) -> Table:
        found = FaultFilter(self.request.query_params, self.line.faults.all())
        if not found.is_valid():
            raise ValidationError({name: list(causes) for name, causes in found.errors.items()})
        return fault_table(self.line, found)

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return with_entries(self.line, super().paginate_queryset(queryset) or ())

    def get_serializer_context(self) -> dict[str, Any]:
        context = super().get_serializer_context()
        return context and context | {"now": line_clock(self.line)}
