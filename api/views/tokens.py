"""Makes and revokes one line's tokens. Those for every line are left to the command."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers as s
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.bodies import invalid, valid_body
from api.views.webhooks import AdministratorsView
from blockbook.people.models import ROLES, Token
from blockbook.people.tokens import issue_token, revoke
from interlock import Role


class NewTokenSerializer(s.Serializer[Any]):
    name = s.CharField(max_length=100, help_text="As it will stand in the books.")
    role = s.ChoiceField(list(ROLES))
    posts = s.ListField(
        child=s.CharField(max_length=64),
        required=False,
        help_text="A viewer or an administrator has no posts. Every other role needs them.",
    )


class TokenSerializer(NewTokenSerializer):
    id = s.IntegerField()
    posts = s.ListField(child=s.CharField())
    created_at = s.DateTimeField()
    revoked_at = s.DateTimeField(allow_null=True)


class IssuedTokenSerializer(TokenSerializer):
    secret = s.CharField(help_text="Given only in this answer.")


@extend_schema_view(get=extend_schema(summary="The line's tokens, revoked ones included"))
class Tokens(AdministratorsView, ListAPIView[Any]):
    queryset = Token.objects.none()
    serializer_class = TokenSerializer
    cursor = "id"

    def get_queryset(self) -> QuerySet[Token]:
        return self.line.tokens.all()

    @extend_schema(
        summary="Make a token for this line",
        request=NewTokenSerializer,
        responses={201: IssuedTokenSerializer},
    )
    def post(self, request: Request, line: str) -> Response:
        asked = valid_body(request, NewTokenSerializer)
        try:
            secret = issue_token(
                asked["name"], Role(asked["role"]), self.line, asked.get("posts", ())
            )
        except ValidationError as error:
            field = next(iter(getattr(error, "error_dict", ())), "posts")
            raise invalid(field, error.messages[0]) from None
        issued = {**TokenSerializer(Token.opened_by(secret)).data, "secret": secret}
        return Response(issued, 201, headers={"Cache-Control": "no-store"})


class Revoke(AdministratorsView):
    @extend_schema(summary="Revoke a token", request=None, responses=TokenSerializer)
    def post(self, request: Request, line: str, token_id: int) -> Response:
        if not (found := self.line.tokens.filter(pk=token_id)).exists():
            raise Http404(_("The line has no such token."))
        revoke(found)
        return Response(TokenSerializer(found.get()).data)


routes = [
    path("", Tokens.as_view(), name="tokens"),
    path("<int:token_id>/revoke/", Revoke.as_view(), name="token-revoke"),
]
