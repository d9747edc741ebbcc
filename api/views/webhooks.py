from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers as s
from rest_framework.exceptions import ParseError
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.base import LineView
from blockbook.webhooks import endpoints
from blockbook.webhooks.models import LONGEST_URL, Attempt, Endpoint


class WebhookSerializer(s.ModelSerializer[Endpoint]):
    waiting = s.IntegerField(help_text="How many messages are yet to be sent.")
    set_aside = s.IntegerField(source="set_aside.count", help_text="Rejected too often, and kept.")
    due_at = s.DateTimeField(help_text="Nothing is sent before this time.")

    class Meta:
        model = Endpoint
        fields = [
            *("id", "url", "entries", "alerts", "active", "created_at"),
            *("waiting", "failures", "due_at", "set_aside"),
        ]


class AddedWebhookSerializer(WebhookSerializer):
    secret = s.CharField(help_text="Given only in this answer.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class NewWebhookSerializer(s.Serializer[Any]):
    url = s.CharField(max_length=LONGEST_URL)
    entries = s.BooleanField(default=True)
    alerts = s.BooleanField(default=True)


class WebhookChangeSerializer(s.Serializer[Any]):
    active = s.BooleanField()


class WebhookAttemptSerializer(s.ModelSerializer[Attempt]):
    class Meta:
        model = Attempt
        fields = [
            *("id", "endpoint", "message_id", "type", "seq", "at", "milliseconds"),
            *("outcome", "status", "detail"),
        ]


class AttemptFilter(filters.FilterSet):
    endpoint = filters.NumberFilter("endpoint_id", min_value=0, max_value=2**53 - 1)

    class Meta:
        model = Attempt
        fields = ["outcome", "message_id"]


class AdministratorsView(LineView):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        self.rights.require_administrator()

    def endpoint(self, pk: int) -> Endpoint:
        if found := self.line.endpoints.with_backlog().filter(pk=pk).first():
            return found
        raise Http404(_("The line has no such endpoint."))

    def valid(self, shape: type[s.Serializer[Any]]) -> dict[str, Any]:
        if not isinstance(self.request.data, dict):
            raise ParseError(_("The body must be a JSON object."))
        given = shape(data=self.request.data)
        if unknown := sorted(self.request.data.keys() - given.fields.keys()):
            raise s.ValidationError({ascii(unknown[0])[1:-1]: [_("This cannot be set here.")]})
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)


@extend_schema_view(get=extend_schema(summary="The line's webhook endpoints"))
class Webhooks(AdministratorsView, ListAPIView[Any]):
    queryset = Endpoint.objects.none()
    serializer_class = WebhookSerializer
    cursor = "id"

    def get_queryset(self) -> QuerySet[Endpoint]:
        return self.line.endpoints.with_backlog()

    @extend_schema(
        summary="Add an endpoint",
        request=NewWebhookSerializer,
        responses={201: AddedWebhookSerializer},
    )
    def post(self, request: Request, line: str) -> Response:
        try:
            added = endpoints.add_endpoint(self.line, **self.valid(NewWebhookSerializer))
        except endpoints.BadEndpoint as error:
            raise s.ValidationError({error.field: [str(error)]}) from None
        data = AddedWebhookSerializer(self.endpoint(added.pk)).data
        return Response(data, 201, headers={"Cache-Control": "no-store"})


class OneWebhook(AdministratorsView):
    @extend_schema(
        summary="Pause or resume an endpoint",
        request=WebhookChangeSerializer,
        responses=WebhookSerializer,
    )
    def patch(self, request: Request, line: str, endpoint: int) -> Response:
        endpoints.set_active(self.endpoint(endpoint), **self.valid(WebhookChangeSerializer))
        return Response(WebhookSerializer(self.endpoint(endpoint)).data)

    @extend_schema(summary="Remove an endpoint, with its log", responses={204: None})
    def delete(self, request: Request, line: str, endpoint: int) -> Response:
        endpoints.remove_endpoint(self.endpoint(endpoint))
        return Response(status=204)


@extend_schema_view(get=extend_schema(summary="The log of attempts to deliver webhooks"))
class Attempts(AdministratorsView, ListAPIView[Any]):
    queryset = Attempt.objects.none()
    serializer_class = WebhookAttemptSerializer
    filterset_class = AttemptFilter
    cursor = "id"

    def get_queryset(self) -> QuerySet[Attempt]:
        return Attempt.objects.filter(endpoint__line=self.line).defer("body")


class Resend(AdministratorsView):
    @extend_schema(summary="Send an attempt's message again", request=None, responses={202: None})
    def post(self, request: Request, line: str, attempt: int) -> Response:
        if not (found := Attempt.objects.filter(endpoint__line=self.line, pk=attempt).first()):
            raise Http404(_("The log has no such attempt."))
        endpoints.resend(found)
        return Response(status=202)


routes = [
    path("", Webhooks.as_view(), name="webhooks"),
    path("<int:endpoint>/", OneWebhook.as_view(), name="webhook"),
    path("attempts/", Attempts.as_view(), name="webhook-attempts"),
    path("attempts/<int:attempt>/resend/", Resend.as_view(), name="webhook-resend"),
]
