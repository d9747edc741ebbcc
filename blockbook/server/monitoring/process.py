"""Measures this process: its requests, its streams and its use of resources."""

from collections.abc import Callable
from functools import cache
from time import perf_counter

from django.http import HttpRequest, HttpResponseBase
from prometheus_client import CollectorRegistry, Gauge, Histogram, ProcessCollector

REGISTRY = CollectorRegistry()
ProcessCollector(registry=REGISTRY)
OPEN_STREAMS = Gauge("blockbook_open_streams", "Event streams on this server.", registry=REGISTRY)
_DURATIONS = Histogram(
    "blockbook_request_duration_seconds",
    "From a thread taking a request until the answer begins.",
    ["view", "status"],
    buckets=(0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5),
    registry=REGISTRY,
)

Respond = Callable[[HttpRequest], HttpResponseBase]


@cache
def _durations(view: str, hundreds: int) -> Histogram:
    return _DURATIONS.labels(view, f"{hundreds}xx")


def observe(view: str, status: int, seconds: float) -> None:
    _durations(view, status // 100).observe(seconds)


def timing(respond: Respond) -> Respond:
    def timed(request: HttpRequest) -> HttpResponseBase:
        start = perf_counter()
        response = respond(request)
        # The label is the view's name and not the path, so that no caller can invent labels.
        view = request.resolver_match.view_name if request.resolver_match else "none"
        observe(view, response.status_code, perf_counter() - start)
        return response

    return timed
