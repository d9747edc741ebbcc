"""Recognises the routes that take operations, before Django has resolved the path.

The rate limits and the thread pools both give these routes priority, so that nothing delays a stop
of traffic. A batch counts, because it can hold one.
"""

import re

_ROUTES = re.compile(
    r"/api/v1/lines/([^/]+)/operations/(?:batch/)?|/lines/([^/]+)/posts/[^/]+/operation/"
)


def line_of_operation(path: str) -> str | None:
    """Returns the line's id, or None if the path is not one of these routes."""
    match = _ROUTES.fullmatch(path)
    return (match[1] or match[2]) if match else None
