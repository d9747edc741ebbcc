"""A bound on a request's address and headers, which uvicorn's fast parser would gather for ever."""

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

LONGEST_HEAD = 64 * 1024
_WORDS = b"The address and headers may be at most %d kB." % (LONGEST_HEAD // 1024)
_ANSWER = (
    b"HTTP/1.1 431 Request Header Fields Too Large\r\nconnection: close\r\n"
    b"content-type: text/plain\r\ncontent-length: %d\r\n\r\n%s" % (len(_WORDS), _WORDS)
)


class BoundedHeads(HttpToolsProtocol):
    gathered = 0
    """Bytes since the parser last handed something on. So a chunked body's trailers count too."""

    def data_received(self, data: bytes) -> None:
        self.gathered += len(data)
        super().data_received(data)
        if self.gathered > LONGEST_HEAD and not self.transport.is_closing():
            self.transport.write(_ANSWER)
            self.transport.close()

    def on_headers_complete(self) -> None:
        self.gathered = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self.gathered = 0
        super().on_body(body)
