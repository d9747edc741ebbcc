"""What integrators run: writers that retry with the same key, and streams that resume."""

import json
import random
import threading
import time
from collections import Counter
from contextlib import closing, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection, HTTPException
from itertools import count

LINE = "/api/v1/lines/crash"
WRITERS = 3
PAUSE = 0.4
"""The longest between a writer's requests, in seconds."""
BROKEN = (OSError, HTTPException)
ONE_TRAIN = (("a", "A"), ("b", "B"), ("a", "C"), ("b", "Cz"), ("b", "D"), ("a", "Dz"))


def description():
    """A section for each writer and one for stops, all on one line to contend for its lock."""
    ends = [[f"a{n}", f"b{n}"] for n in range(WRITERS + 1)]
    posts = [post for pair in ends for post in pair]
    return {
        "id": "crash",
        "name": "Crash test",
        "kind": "training",
        "timezone": "UTC",
        "posts": [{"id": post, "name": post, "km": 5 * n} for n, post in enumerate(posts)],
        "sections": [{"id": "-".join(two), "posts": two, "system": "telephone"} for two in ends],
    }


def ask(port, path, body=None, headers=None):
    """The status, the content type and the text of the answer."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        answer = connection.getresponse()
        return answer.status, answer.headers.get_content_type(), answer.read().decode()


class Clients:
    def __init__(self, ports, token, seed):
        self.ports, self.seed = ports, seed
        self.headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        self.acknowledged, self.wrong_answers = [], []
        self.streams = [[] for _ in ports]
        self.events = Counter()
        self.last_taken = dict.fromkeys(ports, 0)
        """When each server was sent the latest request that it acknowledged."""
        self.sending = {port: threading.Event() for port in ports}
        self.finishing, self.ended = threading.Event(), threading.Event()
        self.writers, self._counting = [], threading.Lock()

    def call(self, path, body=None):
        status, _, text = ask(self.ports[0], path, body and json.dumps(body), self.headers)
        assert status < 300, text
        return json.loads(text)

    def journal(self):
        entries, after = [], 0
        while page := self.call(f"{LINE}/journal/?limit=1000&after={after}")["results"]:
            entries += page
            after = page[-1]["seq"]
        return entries

    def send_a_stop(self, port):
        """It must be entered at the first try. Its section is one that no writer uses."""
        body = json.dumps({"post": f"a{WRITERS}", "op": "stop_traffic", "reason": "other"})
        status, _, text = ask(port, f"{LINE}/operations/", body, self.headers)
        assert status == 201, f"{status} {text[:300]}"
        self.acknowledged.append(json.loads(text))

    def start(self):
        self.writers = [self._thread(self._write, n) for n in range(WRITERS)]
        for n in range(len(self.streams)):
            self._thread(self._listen, n)

    def _thread(self, work, n):
        def telling():
            try:
                work(n)
            except Exception as error:
                self.wrong_answers.append(repr(error))

        thread = threading.Thread(target=telling, daemon=True)
        thread.start()
        return thread

    def _count(self, event):
        with self._counting:
            self.events[event] += 1

    def _write(self, n):
        """The first writer sends batches of three, and the others single operations."""
        chance = random.Random(f"{self.seed} writer {n}")
        for train in map(str, count(100_000 * (n + 1))):
            steps = [
                {"post": f"{end}{n}", "op": op, "train": train}
                | ({"complete": True} if op == "D" else {})
                for end, op in ONE_TRAIN
            ]
            batches = [{"operations": steps[:3]}, {"operations": steps[3:]}]
            path = f"{LINE}/operations/{'' if n else 'batch/'}"
            for index, body in enumerate(steps if n else batches):
                if self.finishing.wait(chance.uniform(0, PAUSE)):
                    return
                self._insist(path, body, f"{train}-{index}", chance.randrange(2))

    def _insist(self, path, body, key, turn):
        """Try the servers in turn until one acknowledges it."""
        headers = self.headers | {"Idempotency-Key": key}
        while not self.ended.is_set():
            port, turn = self.ports[turn % len(self.ports)], turn + 1
            sent, sent_at = time.monotonic(), datetime.now(UTC)
            self.sending[port].set()
            try:
                status, kind, text = ask(port, path, json.dumps(body), headers)
            except BROKEN:
                self._count("requests without an answer")
            else:
                if (status, kind) != (503, "application/problem+json"):
                    assert status in (200, 201), f"{status} {text[:300]}"
                    self._keep(json.loads(text), sent_at)
                    self.last_taken[port] = sent
                    return
                self._count("answers 503")
            self.ended.wait(0.2)

    def _keep(self, answer, sent_at):
        assert not answer.get("refusal"), answer["refusal"]
        entries = answer.get("entries", [answer])
        self.acknowledged += entries
        if datetime.fromisoformat(entries[0]["recorded_at"]) < sent_at:
            self._count("retries that found their entry made")

    def _listen(self, n):
        heard = self.streams[n]
        for turn in count(n):
            port = self.ports[turn % len(self.ports)]
            headers = self.headers | {"Last-Event-ID": str(heard[-1]["seq"] if heard else 0)}
            with suppress(*BROKEN), closing(HTTPConnection("127.0.0.1", port, timeout=30)) as link:
                link.request("GET", f"{LINE}/events/", headers=headers)
                answer = link.getresponse()
                assert answer.status in (200, 503), f"a stream got {answer.status}"
                if answer.status == 200 and turn > n:
                    self._count("streams resumed")
                for row in answer:
                    if row.startswith(b"data: ") and row.endswith(b"\n"):
                        heard.append(json.loads(row[6:]))
            if self.ended.wait(0.2):
                return
