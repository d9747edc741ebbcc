"""A server's thread pools, driven without a socket, and lines that something else holds."""

import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
from django.db import connection, connections

from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.server import threads
from blockbook.wsgi import application as django
from tests.api.calls import OFFER, bearer
from tests.crashes.clients import description

on_postgresql = pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")


class Server:
    def __init__(self):
        self.pools = threads.ThreadPools(django)

    async def post(self, path, body, hangs_up=None, headers=None):
        messages, sent = [{"type": "http.request", "body": json.dumps(body).encode()}], []

        async def receive():
            if messages:
                return messages.pop()
            await (hangs_up or asyncio.Event()).wait()
            return {"type": "http.disconnect"}

        async def send(message):
            sent.append(message)

        length = {"Content-Length": str(len(messages[0]["body"]))}
        headers = self.headers | length | (headers or {})
        scope = {"type": "http", "method": "POST", "path": path, "query_string": b""}
        scope |= {"http_version": "1.1", "server": ("localhost", 80)}
        scope["headers"] = [(n.lower().encode(), v.encode()) for n, v in headers.items()]
        await self.pools(scope, receive, send)
        return sent[0]["status"], json.loads(sent[1]["body"])

    def open(self, *ids):
        self.headers = {"Content-Type": "application/json", **bearer()}
        for each in ids:
            assert asyncio.run(self.post("/api/v1/lines/", description() | {"id": each}))[0] == 201

    def offer(self, line, hangs_up=None):
        return self.post(f"/api/v1/lines/{line}/operations/", OFFER | {"post": "a0"}, hangs_up)

    def finish(self):
        self.pools.for_entries.shutdown()
        self.pools.for_pages.shutdown()


@contextmanager
def held(*ids):
    holding, done = threading.Event(), threading.Event()

    def hold():
        with ExitStack() as locks:
            locks.callback(connections.close_all)
            for each in ids:
                locks.enter_context(locked(each))
            holding.set()
            done.wait()

    with ThreadPoolExecutor(1) as thread:
        thread.submit(hold)
        try:
            assert holding.wait(30)
            yield
        finally:
            done.set()


def offers():
    return sorted(Entry.objects.filter(op="A").values_list("line", flat=True))
