"""Parses JSON bodies, within limits on their size and depth."""

import json
from collections.abc import Mapping
from typing import IO, Any, NoReturn

from django.conf import settings
from django.utils.translation import gettext as _
from rest_framework.exceptions import APIException, ParseError
from rest_framework.parsers import BaseParser

DEEPEST = 16


class TooLarge(APIException):
    status_code = 413
    default_code = "too_large"


def _too_deep(value: object) -> bool:
    level = [value]
    for _depth in range(DEEPEST + 1):
        nested = [item for item in level if isinstance(item, dict | list)]
        if not nested:
            return False
        level = [v for item in nested for v in (item.values() if isinstance(item, dict) else item)]
    return True


def _not_a_number(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


class BoundedJSONParser(BaseParser):
    media_type = "application/json"

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        largest = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        if len(body := stream.read(largest + 1)) > largest:
            raise TooLarge(_("A body may be at most %(size)d MB.") % {"size": largest // 2**20})
        try:
            if not _too_deep(parsed := json.loads(body, parse_constant=_not_a_number)):
                return parsed
        except RecursionError:
            pass
        except ValueError as error:
            raise ParseError(
                _("The body is not valid JSON: %(error)s") % {"error": error}
            ) from None
        raise ParseError(_("The body is nested more than %(most)d deep.") % {"most": DEEPEST})
