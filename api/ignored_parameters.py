"""Names, in a response header, the query parameters that had no part in the answer.

A misspelt filter would otherwise pass unnoticed. It cannot be refused, because programs that send
one have always had an answer. Noting what a view reads needs no list that could fall behind.
"""

from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from django.core.exceptions import TooManyFieldsSent
from django.http import HttpRequest, HttpResponseBase, QueryDict

HEADER = "Blockbook-Ignored-Parameters"
MOST_NAMES, LONGEST_NAME = 10, 24
"""These keep the header within a proxy's buffer, whatever the names are made of."""

Handler = Callable[[HttpRequest], HttpResponseBase]


class WatchedQuery(QueryDict):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.read: set[str] = set()
        super().__init__(*args, **kwargs)

    def __getitem__(self, key: str) -> Any:
        self.read.add(key)
        return super().__getitem__(key)

    def getlist(self, key: str, default: Any = None) -> Any:
        self.read.add(key)
        return super().getlist(key, default)


def name_ignored(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        asked = request.META.get("QUERY_STRING")
        if not asked or not request.path_info.startswith("/api/"):
            return get_response(request)
        try:
            query = WatchedQuery(asked.encode("latin-1"), encoding=request.encoding)
        except TooManyFieldsSent:
            return get_response(request)  # The API has its own way to refuse this.
        vars(request)["GET"] = query
        response = get_response(request)
        ignored = [name for name in query if name and name not in query.read]
        # A request that failed may have stopped before it came to a good parameter.
        if ignored and response.status_code < 300:
            names = (quote(name[:LONGEST_NAME], safe="") for name in ignored[:MOST_NAMES])
            response[HEADER] = ", ".join(names)
        return response

    return middleware
