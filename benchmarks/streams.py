"""Measures the time from sending an entry's request to its arrival on many open streams."""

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
TIMEOUT = 30


def measure(url, token, line, server_pid, streams=200, entries=50, write_url=None, post="p1"):
    """Returns latency percentiles over all arrivals, and the streaming server's peak memory.

    The time includes the write, its commit, and this client's reading of all the streams.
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
    """Returns the peak since the process started, or None without /proc."""
    status = Path(f"/proc/{pid}/status")
    if not status.exists():
        return None
    return round(int(re.search(r"VmHWM:\s+(\d+)", status.read_text())[1]) * 1024 / 1e6, 1)


async def _request(url, path, token, expect, body=None):
    """Returns the connection, positioned at the response body."""
    address = urlsplit(url)
    reader, writer = await asyncio.open_connection(address.hostname, address.port, limit=2**20)
    data = b"" if body is None else json.dumps(body).encode()
    headers = f"{'POST' if data else 'GET'} /api/v1{path} HTTP/1.1\r\nHost: {address.netloc}\r\n"
    headers += f"Authorization: Bearer {token}\r\n"
    if data:
        headers += f"Content-Type: application/json\r\nContent-Length: {len(data)}\r\n"
        headers += f"Idempotency-Key: {uuid.uuid4()}\r\n"
    writer.write(f"{headers}\r\n".encode() + data)
    response = await reader.readuntil(b"\r\n\r\n")
    if int(response.split()[1]) != expect:
        writer.close()
        raise RuntimeError(f"{path}: {response.splitlines()[0].decode()}")
    return reader, writer


async def _arrival(reader, mark):
    """Returns the time at which the whole event containing `mark` has arrived."""
    await reader.readuntil(mark.encode())
    await reader.readuntil(b"\n\n")
    return perf_counter()


async def _times(url, write_url, token, line, streams, entries, post):
    opened, times = [], []
    try:
        for _ in range(streams):
            opened.append(await _request(url, f"/lines/{line}/events/", token, 200))
        # Number 0 is not counted: it loads the servers' code and makes their connections.
        for number in range(entries + 1):
            mark = uuid.uuid4().hex
            arrivals = asyncio.gather(*(_arrival(reader, mark) for reader, _ in opened))
            await asyncio.sleep(PAUSE if number % LONG_EVERY else LONG_PAUSE)
            remark, sent = {"post": post, "op": "remark", "text": mark}, perf_counter()
            async with asyncio.timeout(TIMEOUT):
                _, writer = await _request(
                    write_url, f"/lines/{line}/operations/", token, 201, remark
                )
                arrived = await arrivals
            writer.close()
            if number:
                times += [moment - sent for moment in arrived]
    finally:
        for _, writer in opened:
            writer.close()
    return times
