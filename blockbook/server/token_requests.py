"""A shorter way through Django for operations that come with a token.

They reach the same view, and get the same answer, without the middleware that only pages need.
"""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.handlers.exception import convert_exception_to_response
from django.core.handlers.wsgi import WSGIRequest
from django.http import HttpRequest, HttpResponse
from django.urls import resolve
from django.utils.log import log_response
from django.utils.module_loading import import_string

LEFT_OUT = {
    # A request whose group fails runs again, so it is counted once its answer stands.
    "blockbook.server.monitoring.process.timing",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "blockbook.people.language.own_language",
    "blockbook.people.sign_ins.renewal",
    "blockbook.people.sign_ins.same_person",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "blockbook.meetings.confinement.GuestConfinement",
    "django.contrib.messages.middleware.MessageMiddleware",
    "axes.middleware.AxesMiddleware",
}
_HOOKS = ("process_view", "process_exception", "process_template_response")


def _view(request: HttpRequest) -> HttpResponse:
    match = request.resolver_match = resolve(request.path_info)
    response: HttpResponse = match.func(request, *match.args, **match.kwargs)
    return response.render() if hasattr(response, "render") else response


class TokenRequests:
    def __init__(self) -> None:
        self.respond: Callable[..., Any] = convert_exception_to_response(_view)
        kept = [import_string(path) for path in settings.MIDDLEWARE if path not in LEFT_OUT]
        # This way calls no hooks, so it is closed if an installation adds middleware with one.
        self.is_open = not any(hasattr(each, hook) for each in kept for hook in _HOOKS)
        for middleware in reversed(kept if self.is_open else ()):
            self.respond = convert_exception_to_response(middleware(self.respond))

    def takes(self, environ: dict[str, Any]) -> bool:
        """Such a request is never authenticated by its session, even if its token is wrong."""
        has_token = environ.get("HTTP_AUTHORIZATION", "")[:7].lower() == "bearer "
        # A batch takes long, and would keep those that share its commit waiting.
        single = environ["PATH_INFO"].endswith("/operations/") and not environ.get("SCRIPT_NAME")
        return self.is_open and has_token and single

    def answer(self, environ: dict[str, Any]) -> HttpResponse:
        """Sends no `request_finished`, so the caller must release the database connection."""
        request = WSGIRequest(environ)
        response: HttpResponse = self.respond(request)
        if response.status_code >= 400:
            phrase = response.reason_phrase
            log_response("%s: %s", phrase, request.path, response=response, request=request)
        return response
