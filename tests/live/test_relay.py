import json

import pytest
from redis import Redis

from blockbook.live import line_reader, relay
from tests.api.calls import REMARK, bearer, request
from tests.api.test_streams import events
from tests.railway import new_line
from tests.services import command, eventually, free_port

NEVER = 3600


@pytest.mark.slow
def test_entries_reach_another_server_with_redis_without_it_and_when_it_is_back(
    site, redis_server, settings, monkeypatch
):
    token, port = bearer(), free_port()
    for name in ("up", "down", "back"):
        new_line(id=name)
    settings.REDIS_URL = redis_server.url

    def is_subscribed():
        with Redis.from_url(redis_server.url) as redis:
            return redis.pubsub_numsub(relay.CHANNEL)[0][1]

    def pass_on(line, poll):
        monkeypatch.setattr(line_reader, "POLL_SECONDS", poll)
        with request(site, f"/lines/{line}/events/", token) as response:
            if poll == NEVER:
                eventually(is_subscribed)
            coming, path = events(response), f"/lines/{line}/operations/"
            # The first may be found by the look that a new stream starts with.
            for seq in (1, 2):
                with request(f"http://127.0.0.1:{port}", path, token, json.dumps(REMARK)) as made:
                    assert made.status == 201
                assert next(coming)[0] == seq

    # Without a beat, a stream that brings nothing times out and fails the test.
    monkeypatch.setattr("blockbook.live.streams.BEAT_SECONDS", NEVER)
    with command("serve", "--port", port, port=port, REDIS_URL=redis_server.url):
        pass_on("up", poll=NEVER)
        redis_server.kill()
        pass_on("down", poll=0.05)
        redis_server.start()
        pass_on("back", poll=NEVER)


@pytest.mark.slow
def test_a_redis_that_falls_silent_is_noticed_and_heard_again(redis_server, settings, monkeypatch):
    settings.REDIS_URL = redis_server.url
    monkeypatch.setattr(relay, "SILENCE_SECONDS", 0.2)
    monkeypatch.setattr(relay, "RETRY_SECONDS", 0.05)
    here, there, heard = relay.Relay(), relay.Relay(), []
    here.listen(heard.append)
    eventually(lambda: there.publish("before") or heard)
    with Redis.from_url(redis_server.url) as redis:
        redis.client_pause(1500)
    eventually(lambda: here.failing, seconds=20)
    eventually(lambda: there.publish("after") or "after" in heard)
