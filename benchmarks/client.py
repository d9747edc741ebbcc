"""A small HTTP client. It shares the cores with what it measures, so it does next to nothing."""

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
            self.answers.close()
            self.socket.close()
        self.socket = None

    def _connect(self):
        self._close()
        self.socket = socket.create_connection(("127.0.0.1", self.port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.answers = self.socket.makefile("rb")

    def ask(self, path, body=None, expect=200):
        """A POST if there is a body, and then always with an idempotency key."""
        head = f"{'GET' if body is None else 'POST'} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        data = b"" if body is None else json.dumps(body).encode()
        if data:
            head += f"Content-Type: application/json\r\nContent-Length: {len(data)}\r\n"
            head += f"Idempotency-Key: {uuid.uuid4()}\r\n"
        if self.socket is None:
            self._connect()
        self.socket.sendall(f"{head}{self.headers}\r\n".encode() + data)
        status, length, closes = int(self.answers.readline().split()[1]), 0, False
        while (line := self.answers.readline().lower()) != b"\r\n":
            if line.startswith(b"content-length:"):
                length = int(line[15:])
            closes |= line.startswith(b"connection: close")
        answer = self.answers.read(length)
        if closes:
            self._close()
        assert status == expect, f"{path}: {status} {answer[:300]}"
        return answer


def trains(first=1, **more):
    """Telephone block from p1 to p2, without end."""
    for number in count(first):
        for post, op in zip("121221", ("A", "B", "C", "Cz", "D", "Dz"), strict=True):
            tail = {"complete": True} if op == "D" else {}
            yield {"post": f"p{post}", "op": op, "train": str(number), **tail, **more}


def rate(clients, seconds):
    """Operations a second. Each client is a function that does some, and says how many."""

    def keep_going(client):
        done = 0
        while perf_counter() < started + seconds:
            done += client()
        return done

    started = perf_counter()
    with ThreadPoolExecutor(len(clients)) as pool:
        done = sum(pool.map(keep_going, clients))
    return done / (perf_counter() - started)
