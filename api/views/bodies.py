"""Checks a request's values, so that each error names one field and its cause."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s
from rest_framework.exceptions import ParseError
from rest_framework.request import Request


@extend_schema_field(OpenApiTypes.BINARY)
class Upload(s.FileField):
    """The schema would otherwise describe a file as an address."""


def invalid(field: str, cause: object) -> s.ValidationError:
    return s.ValidationError({field: [str(cause)]})


def valid_query(request: Request, shape: type[s.Serializer[Any]]) -> dict[str, Any]:
    query = shape(data=request.query_params)
    query.is_valid(raise_exception=True)
    return dict(query.validated_data)


def valid_body(request: Request, shape: type[s.Serializer[Any]]) -> dict[str, Any]:
    """An unknown field is refused, because a misspelt `preview` would pass for none."""
    if not isinstance(request.data, dict):
        raise ParseError(_("The body must be a JSON object."))
    given = shape(data=request.data)
    if unknown := sorted(request.data.keys() - given.fields.keys()):
        raise invalid(_sendable(unknown[0]), _("There is no such field."))
    if misplaced := sorted(request.query_params.keys() & given.fields.keys()):
        raise invalid(misplaced[0], _("Send this in the body, and not in the address."))
    if not given.is_valid():
        field, causes = next(iter(given.errors.items()))
        if isinstance(causes, dict):  # The errors of a list are kept by index.
            index, causes = next(iter(causes.items()))
            field = f"{field}[{index}]"
        raise invalid(field, _sendable(" ".join(causes)))
    return dict(given.validated_data)


def _sendable(text: str) -> str:
    """JSON can carry half a surrogate pair, which UTF-8 cannot."""
    return text.encode(errors="backslashreplace").decode()
