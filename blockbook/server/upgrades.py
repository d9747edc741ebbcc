"""Declines an offer to change protocols, and keeps the request's body.

Java's HttpClient and `curl --http2` offer `Upgrade: h2c`. Uvicorn's fast parser takes all that
follows such headers for the new protocol, so the request is parsed again without the offer.
"""

from typing import Any

from httptools import HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


class _Parser(HttpRequestParser):
    """Keeps what follows an offer, which uvicorn would drop."""

    unread = b""

    def feed_data(self, data: Any) -> None:
        try:
            super().feed_data(data)
        except HttpParserUpgrade as upgrade:
            self.unread = data[upgrade.args[0] :]


class NoUpgradeProtocol(HttpToolsProtocol):
    parser: _Parser
    head = b""
    """This holds the address and headers of a request that is to be parsed again."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._start_parser()

    def _start_parser(self) -> None:
        self.parser = _Parser(self)
        # As in uvicorn, a request is answered even if more follows its `Connection: close`.
        self.parser.set_dangerous_leniencies(lenient_data_after_close=True)

    def data_received(self, data: bytes) -> None:
        super().data_received(data)
        while self.head:
            data, self.head = self.head + self.parser.unread, b""
            self._start_parser()
            super().data_received(data)

    def on_headers_complete(self) -> None:
        kept = [header for header in self.headers if header[0] != b"upgrade"]
        if self.parser.should_upgrade() and len(kept) < len(self.headers):
            version = self.parser.get_http_version().encode()
            start = b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)
            self.head = b"\r\n".join([start, *map(b": ".join, kept), b"", b""])
        else:
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        if not self.head:
            super().on_message_complete()
