"""The memory set aside for bodies."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from blockbook.server.request_limits import ANONYMOUS_BODY_MEMORY, BODY_MEMORY, RequestLimits
from blockbook.timetables.readers.limits import MB

KNOWN = [(b"authorization", b"Bearer good")]


async def a_stream(scope, receive, send):
    await send({"type": "http.response.start", "status": 200, "headers": []})
    await asyncio.Future()


async def crowding():
    limits, open_requests = RequestLimits(a_stream), []

    async def upload(size, headers=(), whole=True):
        """Its status so far, and how to send more of it."""
        arriving, statuses = asyncio.Queue(), []

        async def send(message):
            statuses.append(message.get("status"))

        arriving.put_nowait({"type": "http.request", "body": bytes(size), "more_body": not whole})
        scope = {"path": "/api/v1/lines/line/timetable/", "headers": list(headers)}
        open_requests.append(asyncio.create_task(limits(scope, arriving.get, send)))
        await asyncio.sleep(0)
        return next(iter(statuses), None), arriving

    await upload(0, KNOWN)
    stalled = [(await upload(ANONYMOUS_BODY_MEMORY // 2, whole=False))[1] for _ in range(2)]
    assert (await upload(MB))[0] == 503
    assert (await upload(1000))[0] == 200
    assert (await upload(MB, KNOWN))[0] == 200

    stalled[0].put_nowait({"type": "http.disconnect"})
    stalled[1].put_nowait({"type": "http.request", "body": bytes(20 * MB)})  # past the limit
    await asyncio.sleep(0)
    assert (await upload(MB))[0] == 200
    assert (limits.budget.free, limits.anonymous_budget.free) == (
        BODY_MEMORY,
        ANONYMOUS_BODY_MEMORY,
    )


def test_unknown_callers_crowd_out_only_each_other_and_all_memory_comes_back():
    # In a thread of its own, since Playwright may have left a loop running in this one.
    with ThreadPoolExecutor() as pool:
        pool.submit(asyncio.run, crowding()).result()
