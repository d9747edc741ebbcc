"""Limits a request's address and headers, which uvicorn's fast parser would buffer without end."""

from blockbook.server.upgrades import NoUpgradeProtocol

MAX_HEADER_BYTES = 64 * 1024
HEADERS_TOO_LARGE = f"The address and headers may be at most {MAX_HEADER_BYTES // 1024} kB."
_DETAIL = HEADERS_TOO_LARGE.encode()
_ANSWER = (
    b"HTTP/1.1 431 Request Header Fields Too Large\r\nconnection: close\r\n"
    b"content-type: text/plain\r\ncontent-length: %d\r\n\r\n%s" % (len(_DETAIL), _DETAIL)
)


class HeaderLimitProtocol(NoUpgradeProtocol):
    buffered = 0
    """This counts bytes since the parser last passed data on, so that trailers are limited too."""

    def data_received(self, data: bytes) -> None:
        self.buffered += len(data)
        super().data_received(data)
        if self.buffered > MAX_HEADER_BYTES and not self.transport.is_closing():
            self.transport.write(_ANSWER)
            self.transport.close()

    def on_headers_complete(self) -> None:
        self.buffered = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self.buffered = 0
        super().on_body(body)
