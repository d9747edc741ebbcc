"""How long an entry takes from the sending of its request to each of many open streams."""

import asyncio
import json
import math
import re
import uuid
from pathlib import Path
from time import perf_counter
from urllib.parse import urlsplit

PAUSE, LONG_PAUSE, LONG_EVERY = 0.1, 1.2, 5
"""After a long pause, the server must check the callers' rights before it sends."""
PATIENCE = 30


def measure(url, token, line, server_pid, streams=200, entries=50, write_url=None, post="p1"):
    """Milliseconds over every arrival, and the peak memory of the server that has the streams.

    The time includes the write and its commit, and this client's own reading of all the streams.
    The token must be allowed to make a remark at `post`.
    """
    times = asyncio.run(_times(url, write_url or url, token, line, streams, entries, post))
    times.sort()

    def percentile(share):
        return round(times[math.ceil(share * len(times)) - 1] * 1000, 1)

    return {
        "streams": streams,
        "entries": entries,
        "p50_ms": percentile(0.5),
        "p99_ms": percentile(0.99),
        "max_ms": percentile(1),
        "peak_rss_mb": _peak_rss_mb(server_pid),
    }


def _peak_rss_mb(pid):
    """Since the process started. None where there is no /proc."""
    status = Path(f"/proc/{pid}/status")
    if not status.exists():
        return None
    return round(int(re.search(r"VmHWM:\s+(\d+)", status.read_text())[1]) * 1024 / 1e6, 1)


async def _ask(url, path, token, expect, body=None):
    """The connection, read up to the body of the answer."""
    address = urlsplit(url)
    reader, writer = await asyncio.open_connection(address.hostname, address.port, limit=2**20)
    data = b"" if body is None else json.dumps(body).encode()
    head = f"{'POST' if data else 'GET'} /api/v1{path} HTTP/1.1\r\nHost: {address.netloc}\r\n"
    head += f"Authorization: Bearer {token}\r\n"
    if data:
        head += f"Content-Type: application/json\r\nContent-Length: {len(data)}\r\n"
        head += f"Idempotency-Key: {uuid.uuid4()}\r\n"
    writer.write(f"{head}\r\n".encode() + data)
    answer = await reader.readuntil(b"\r\n\r\n")
    if int(answer.split()[1]) != expect:
        writer.close()
        raise RuntimeError(f"{path}: {answer.splitlines()[0].decode()}")
    return reader, writer


async def _arrival(reader, mark):
    """When the whole event with this mark in it has come."""
    await reader.readuntil(mark.encode())
    await reader.readuntil(b"\n\n")
    return perf_counter()


async def _times(url, write_url, token, line, streams, entries, post):
    opened, times = [], []
    try:
        for _ in range(streams):
            opened.append(await _ask(url, f"/lines/{line}/events/", token, 200))
        # Number 0 is not counted: it loads the servers' code and makes their connections.
        for number in range(entries + 1):
            mark = uuid.uuid4().hex
            arrivals = asyncio.gather(*(_arrival(reader, mark) for reader, _ in opened))
            await asyncio.sleep(PAUSE if number % LONG_EVERY else LONG_PAUSE)
            remark, sent = {"post": post, "op": "remark", "text": mark}, perf_counter()
            async with asyncio.timeout(PATIENCE):
                _, writer = await _ask(write_url, f"/lines/{line}/operations/", token, 201, remark)
                arrived = await arrivals
            writer.close()
            if number:
                times += [moment - sent for moment in arrived]
    finally:
        for _, writer in opened:
            writer.close()
    return times
