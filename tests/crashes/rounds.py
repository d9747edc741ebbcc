"""One round: work trains, kill things, let it settle, and collect the evidence."""

import random
import signal
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from tests.crashes.checks import Evidence
from tests.crashes.clients import LINE, Clients, ask, description
from tests.crashes.installation import Installation
from tests.services import eventually
from tests.webhooks.receiver import Receiver

KILLS_TO_A_FULL_DISK = KILLS_TO_A_FREEZE = 4
DESK = "/lines/crash/posts/a0/"


class Round:
    def __init__(self, database, kills, seed, *, mount=True, progress=lambda words: None):
        self.database, self.kills, self.seed, self.mount = database, kills, seed, mount
        self.chance, self.progress = random.Random(f"{seed} {database}"), progress
        self.blows, self.recoveries = Counter(), []
        self.called_off = False

    def run(self):
        with Receiver() as self.receiver, Installation() as self.site:
            try:
                self._open()
                for kind in self._plan():
                    assert not self.called_off, "the round was called off"
                    others = {"full disk": self._fill, "freeze": self._freeze}
                    others[kind]() if kind in others else self._kill(kind)
                    self._recover()
                    self.blows[kind] += 1
                    self.progress(f"{self.database}: {kind}, {self.recoveries[-1]:.1f} s")
                return self._settle()
            except Exception as error:
                error.add_note(self.site.end_of_log())
                raise

    def _open(self):
        site = self.site
        if self.database == "PostgreSQL":
            site.on_postgresql()
        else:
            site.on_sqlite(32 + self.kills // 2 if self.mount else 0)
        for server in site.victims["server"]:
            server.wait()
        self.clients = clients = Clients(site.ports, site.token, self.seed)
        site.callback(clients.ended.set)
        site.callback(clients.finishing.set)
        clients.call("/api/v1/lines/", description())
        clients.call(f"{LINE}/webhooks/", {"url": self.receiver.url, "alerts": False})
        clients.start()
        eventually(lambda: self.receiver.received or clients.wrong_answers)

    def _plan(self):
        """Each kind equally often, in a seeded order."""
        kinds = list(self.site.victims)
        plan = [kinds[n % len(kinds)] for n in range(self.kills)]
        if self.site.disk:
            plan += ["full disk"] * -(-self.kills // KILLS_TO_A_FULL_DISK)
        else:
            plan += ["freeze"] * -(-self.kills // KILLS_TO_A_FREEZE)
        self.chance.shuffle(plan)
        return plan

    def _kill(self, kind):
        victim = self.chance.choice(self.site.victims[kind])
        # At this rate a random moment would mostly find everything idle, so aim at a request.
        port = self.chance.choice(self.site.ports)
        moment = self.clients.sending[victim.port if kind == "server" else port]
        if kind == "worker":
            moment = self.receiver.arrived
        moment.clear()
        moment.wait(10)
        time.sleep(self.chance.uniform(0, 0.02))
        victim.kill()
        if kind == "PostgreSQL" and not self.blows[kind]:
            self._look_without_a_database()
        time.sleep(self.chance.uniform(0, 0.5))
        victim.start()

    def _look_without_a_database(self):
        """Only once, since each request waits 5 s for a connection."""
        browser = {"Cookie": f"sessionid={'a' * 32}"}
        looks = [
            (f"{LINE}/state/", None, self.clients.headers, '"code":"unavailable"'),
            (DESK, None, browser, "<h1>The database cannot be reached"),
            (f"{DESK}operation/", "", browser, "The entry was not made."),
        ]
        with ThreadPoolExecutor() as threads:
            answers = list(threads.map(lambda look: ask(self.site.ports[0], *look[:3]), looks))
        for (path, *_, words), (status, _, text) in zip(looks, answers, strict=True):
            if status != 503 or words not in text:
                self.clients.wrong_answers.append(f"{path} without a database: {status}")

    def _freeze(self):
        """SIGSTOP a server while it holds the line. The other must take an entry meanwhile."""
        frozen, other = self.chance.sample(self.site.victims["server"], 2)
        clients, (postgres,) = self.clients, self.site.victims["PostgreSQL"]

        def caught_holding_the_line():
            frozen.process.send_signal(signal.SIGCONT)
            clients.sending[frozen.port].clear()
            clients.sending[frozen.port].wait(10)
            time.sleep(self.chance.uniform(0, 0.02))
            frozen.process.send_signal(signal.SIGSTOP)
            return postgres.line_stays_held()

        try:
            eventually(caught_holding_the_line)
            clients.send_a_stop(other.port)
        finally:
            frozen.process.send_signal(signal.SIGCONT)

    def _fill(self):
        events = self.clients.events
        before = events["answers 503"]
        with self.site.disk.full(self.site.victims["server"][0]):
            eventually(lambda: events["answers 503"] > before or self.clients.wrong_answers)
            time.sleep(self.chance.uniform(0, 1))

    def _recover(self):
        """Until every server takes entries again."""
        clients, back = self.clients, time.monotonic()
        eventually(lambda: min(clients.last_taken.values()) > back or clients.wrong_answers)
        assert not clients.wrong_answers, clients.wrong_answers
        self.recoveries.append(time.monotonic() - back)

    def _settle(self):
        clients, receiver = self.clients, self.receiver
        clients.finishing.set()
        eventually(lambda: not any(writer.is_alive() for writer in clients.writers))
        journal = clients.journal()

        def caught_up():
            hooks = [payload["data"] for payload in receiver.payloads[-1:]]
            ends = [heard[-1]["seq"] if heard else 0 for heard in (hooks, *clients.streams)]
            return min(ends) >= journal[-1]["seq"]

        verified = self.site.run("verify", "crash")
        with suppress(AssertionError):  # the checks say what is missing
            eventually(caught_up, seconds=60 + self.kills)
        return Evidence(
            journal,
            clients.acknowledged,
            clients.streams,
            [payload["data"] for payload in receiver.payloads],
            (verified.stderr or "failed") if verified.returncode else "",
            clients.wrong_answers,
        )

    def figures(self, evidence):
        names = {"freeze": "servers frozen while holding the line"}
        if self.site.disk:
            names["full disk"] = f"full disks, by {self.site.disk.name}"
        blows = {names.get(kind, f"{kind} kills"): n for kind, n in sorted(self.blows.items())}
        return blows | {
            "entries acknowledged": len(evidence.acknowledged),
            **dict(sorted(self.clients.events.items())),
            "webhooks repeated": len(self.receiver.ids) - len({*self.receiver.ids}),
            "slowest recovery": f"{max(self.recoveries):.1f} s",
        }
