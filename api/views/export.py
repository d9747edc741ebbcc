from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request

from api.views.base import LineView
from blockbook.evidence.download import MEDIA_TYPE, RETRY_SECONDS, Busy, download
from blockbook.evidence.models import StoredCheckpoint
from blockbook.service.problems import problem_response


class JSONLinesRenderer(JSONRenderer):
    """Exists only so that content negotiation accepts the media type."""

    media_type, format = MEDIA_TYPE, "jsonl"


class NDJSONRenderer(JSONRenderer):
    """Accepts the other name by which many clients know JSON Lines."""

    media_type, format = "application/x-ndjson", "ndjson"


class Export(LineView):
    renderer_classes = [JSONLinesRenderer, NDJSONRenderer, JSONRenderer]

    @extend_schema(
        summary="The whole journal as JSON Lines, closed by a signed checkpoint",
        responses={(200, MEDIA_TYPE): str},
    )
    def get(self, request: Request, line: str) -> HttpResponseBase:
        try:
            return download(self.line)
        except Busy as busy:
            return problem_response(503, "unavailable", str(busy), RETRY_SECONDS)


class StatementSerializer(serializers.Serializer[Any]):
    format = serializers.IntegerField()
    line = serializers.CharField()
    seq = serializers.IntegerField()
    head = serializers.CharField(help_text="The hash of entry `seq`.")
    time = serializers.CharField(help_text="When it was signed, in ISO 8601 and UTC.")
    reason = serializers.CharField(help_text="`daily` or `hand_over`.")
    public_key = serializers.CharField(help_text="Ed25519, in hexadecimal.")


class CheckpointSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(help_text="For `after`. It is not signed.")
    checkpoint = StatementSerializer()
    signature = serializers.CharField(source="checkpoint.signature")


@extend_schema_view(get=extend_schema(summary="Signed checkpoints, for keeping elsewhere"))
class Checkpoints(LineView, ListAPIView[Any]):
    queryset = StoredCheckpoint.objects.none()
    serializer_class = CheckpointSerializer
    cursor = "id"

    def get_queryset(self) -> QuerySet[StoredCheckpoint]:
        return self.line.checkpoints.all()
