"""Sets a Content-Security-Policy that allows our own files, and nothing inline."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase

STRICT = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
    "media-src 'self'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'; img-src 'self'"
)
# Swagger UI's style sheet has its icons as data: addresses.
OF_VIEW = {"api:docs": STRICT.replace("img-src 'self'", "img-src 'self' data:")}

Respond = Callable[[HttpRequest], HttpResponseBase]


def content_policy(respond: Respond) -> Respond:
    def with_policy(request: HttpRequest) -> HttpResponseBase:
        response = respond(request)
        view = request.resolver_match.view_name if request.resolver_match else ""
        response["Content-Security-Policy"] = OF_VIEW.get(view, STRICT)
        return response

    return with_policy
