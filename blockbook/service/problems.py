"""Builds the RFC 9457 problem document, which is the body of every error in JSON."""

from http import HTTPStatus
from typing import Any

from django.http import JsonResponse

PROBLEM_TYPE = "application/problem+json"


def problem(status: int, code: str, detail: str, **more: object) -> dict[str, Any]:
    standard = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    return {**standard, "code": code, "detail": detail, **more}


def problem_response(status: int, code: str, detail: str, retry_after: int = 0) -> JsonResponse:
    headers = {"Retry-After": str(retry_after)} if retry_after else {}
    document = problem(status, code, detail)
    return JsonResponse(document, status=status, content_type=PROBLEM_TYPE, headers=headers)
