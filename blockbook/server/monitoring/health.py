"""Reports whether this server can take entries."""

from functools import cache

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from blockbook.lines.models import Line

REDIS_SECONDS = 0.5


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        Line.objects.exists()
    except Error:
        return JsonResponse({"status": "no database"}, status=503)
    return JsonResponse({"status": "ok"})


@cache
def _own_migrations() -> frozenset[tuple[str, str]]:
    return frozenset(MigrationLoader(None).graph.nodes)


def _redis() -> str:
    if not settings.REDIS_URL:
        return "unused"
    import redis  # It is slow to load, and most installations have no Redis.

    try:
        with redis.Redis.from_url(
            settings.REDIS_URL, socket_connect_timeout=REDIS_SECONDS, socket_timeout=REDIS_SECONDS
        ) as client:
            client.ping()
    except (redis.RedisError, ValueError):
        return "away"
    return "ok"


@login_not_required
@never_cache
@require_safe
def readyz(request: HttpRequest) -> JsonResponse:
    """Reports Redis without requiring it, because entries are taken while it is down."""
    try:
        applied = MigrationRecorder(connection).applied_migrations()
        database, migrations = "ok", "ok" if _own_migrations() <= set(applied) else "pending"
    except Error:
        database, migrations = "away", "unknown"
    ready = migrations == "ok"
    report = {"ready": ready, "database": database, "migrations": migrations, "redis": _redis()}
    return JsonResponse(report, status=200 if ready else 503)
