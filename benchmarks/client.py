"""This HTTP client is minimal, because it shares the cores with the server that it measures."""

import json
import socket
import uuid
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from time import perf_counter


class Connection:
    def __init__(self, port, *headers):
        self.port, self.headers = port, "".join(f"{header}\r\n" for header in headers)
        self.socket = None

    def _close(self):
        if self.socket:
            self.responses.close()
            self.socket.close()
        self.socket = None

    def _connect(self):
        self._close()
        self.socket = socket.create_connection(("127.0.0.1", self.port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.responses = self.socket.makefile("rb")

    def request(self, path, body=None, expect=200):
        """Sends a GET, or a POST with an idempotency key if there is a body."""
        start = f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        data = b"" if body is None else json.dumps(body).encode()
        if data:
            start += f"Content-Type: application/json\r\nContent-Length: {len(data)}\r\n"
            start += f"Idempotency-Key: {uuid.uuid4()}\r\n"
        if self.socket is None:
            self._connect()
        self.socket.sendall(f"{start}{self.headers}\r\n".encode() + data)
        status, length, closes = int(self.responses.readline().split()[1]), 0, False
        while (line := self.responses.readline().lower()) != b"\r\n":
            if line.startswith(b"content-length:"):
                length = int(line[15:])
            closes |= line.startswith(b"connection: close")
        response = self.responses.read(length)
        if closes:
            self._close()
        assert status == expect, f"{path}: {status} {response[:300]}"
        return response


def trains(first=1, **more):
    """Yields endless telephone block operations from p1 to p2."""
    for number in count(first):
        for post, op in zip("121221", ("A", "B", "C", "Cz", "D", "Dz"), strict=True):
            tail = {"complete": True} if op == "D" else {}
            yield {"post": f"p{post}", "op": op, "train": str(number), **tail, **more}


def rate(clients, seconds):
    """Returns operations a second. Each client is a function that returns how many it made."""

    def run_until_deadline(client):
        done = 0
        while perf_counter() < started + seconds:
            done += client()
        return done

    started = perf_counter()
    with ThreadPoolExecutor(len(clients)) as pool:
        done = sum(pool.map(run_until_deadline, clients))
    return done / (perf_counter() - started)
