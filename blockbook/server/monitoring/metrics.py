"""The route that Prometheus scrapes."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from blockbook.people.models import Token
from blockbook.server.monitoring.installation import Installation
from blockbook.server.monitoring.process import REGISTRY

INSTALLATION = Installation()
TEXT = "text/plain; charset=utf-8"


def _refusal(status: int) -> HttpResponse:
    cause = _("This needs the token of an administrator or a viewer of every line.")
    return HttpResponse(cause, TEXT, status, headers={"WWW-Authenticate": "Bearer"})


@login_not_required
@never_cache
@require_safe
def metrics(request: HttpRequest) -> HttpResponse:
    scheme, _space, secret = request.headers.get("Authorization", "").partition(" ")
    try:
        token = Token.opened_by(secret.strip()) if scheme.lower() == "bearer" else None
        if token is None:
            return _refusal(401)
        if token.line_id is not None:
            return _refusal(403)
        figures = generate_latest(REGISTRY) + generate_latest(INSTALLATION)
    except Error:
        return HttpResponse(status=503)
    return HttpResponse(figures, CONTENT_TYPE_LATEST)
