"""A webhook receiver on loopback. The sender needs `NETWORKS` in BLOCKBOOK_WEBHOOK_NETWORKS."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

NETWORKS = ["127.0.0.1/32"]


class Receiver:
    """Answers with each of `statuses` in turn, and then with 204."""

    def __init__(self, *statuses, headers=None, tls=None):
        self.received = []
        """(headers, body) of each request: a dict with lower-case names, and bytes."""
        self.arrived = threading.Event()
        self.before_answering = lambda request: None
        receiver, statuses = self, list(statuses)

        class Request(BaseHTTPRequestHandler):
            def do_POST(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                receiver.received.append(({k.lower(): v for k, v in self.headers.items()}, body))
                receiver.arrived.set()
                try:
                    receiver.before_answering(self)
                    self.send_response(statuses.pop(0) if statuses else 204)
                    for name, value in (headers or {}).items():
                        self.send_header(name, value)
                    self.end_headers()
                except OSError:
                    pass  # the sender has given up

            do_GET = do_POST

            def log_message(self, *args):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Request)
        if tls:
            self.server.socket = tls.wrap_socket(self.server.socket, server_side=True)
        self.port = self.server.server_port
        self.url = f"http://127.0.0.1:{self.port}/hook"

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.server.shutdown()
        self.server.server_close()

    @property
    def payloads(self):
        return [json.loads(body) for _, body in self.received]

    @property
    def ids(self):
        return [headers["webhook-id"] for headers, _ in self.received]
