"""Asks of the server what js/live.js asks, as 36 pages would overload the browser's core."""

import json
import math
import random
import re
import threading
from http.client import HTTPConnection, HTTPException
from time import monotonic, time

THROTTLE, GIVE_WAY, OWN, REGULARLY, AFRESH = 1, 0.25, 0.1, 30, 300
SEEN = re.compile(
    r'name="section" value="([^"]+)">\s*<input type="hidden" name="seen" value="(\d+)'
)
TRAIN = re.compile(r'data-train="([^"]+)"')


class StandIn:
    """One desk, with its stream. If its page has no receipts, it acts as desks did before those."""

    def __init__(self, port, session, line, post):
        self.port, self.post, self.home = port, post, f"/lines/{line}/"
        self.cookie, self.random = {"Cookie": f"sessionid={session}"}, random.Random(post)
        self.held, self.trains, self.shown, self.pulse = None, set(), [], None
        self.due, self.fetched, self.urgent = math.inf, -math.inf, False
        self.wake, self.closed = threading.Condition(), False
        self.regular = monotonic() + self.random.uniform(0, REGULARLY)
        self.afresh = monotonic() + self.random.uniform(0, AFRESH)
        self._fetch()
        for work in (self._listen, self._refresh):
            threading.Thread(target=self._until_closed, args=(work,), daemon=True).start()

    def _until_closed(self, work):
        try:
            work()
        except (OSError, HTTPException):
            if not self.closed:
                raise

    def _get(self, path, headers):
        connection = HTTPConnection("127.0.0.1", self.port)
        connection.request("GET", self.home + path, headers=self.cookie | headers)
        response = connection.getresponse()
        assert response.status == 200, (path, response.status)
        return response

    def _fetch(self, urgent=True):
        held = self.held
        if held and not urgent and monotonic() > self.afresh:
            held, self.afresh = re.sub(r"\w+:", ":", held), monotonic() + AFRESH
        with self._get(f"posts/{self.post}/", {"Blockbook-Held": held} if held else {}) as response:
            html = response.read().decode()
        if held:
            answer = json.loads(html)
            self.held, html = answer["held"], answer["html"]
        elif found := re.search(r'data-held="([^"]+)"', html):
            self.held = found[1]
        if "next-trains" in html:
            self.trains = set(TRAIN.findall(html))
        self.shown += [(section, int(seq), time() * 1000) for section, seq in SEEN.findall(html)]

    def _want(self, after, urgent=False):
        with self.wake:
            self.due, self.urgent = min(self.due, monotonic() + after), self.urgent or urgent
            self.wake.notify()

    def _refresh(self):
        while not self.closed:
            with self.wake:
                while (left := min(self.due, self.regular) - monotonic()) > 0:
                    self.wake.wait(left)
                urgent, self.urgent, self.due, self.fetched = (
                    self.urgent,
                    False,
                    math.inf,
                    monotonic(),
                )
            while self.regular <= monotonic():
                self.regular += REGULARLY
            self._fetch(urgent)

    def _on_entry(self, news):
        near = news["near"] is not None and self.post in news["near"]
        ordinary = self.held and news["section"] and not news["alerts"]
        if not self.held:
            concerned = near or news["alerts"]
        elif ordinary:
            concerned = self.post in (news["post"], *news["at"])
        else:
            concerned = near or (news["alerts"] and not news["near"])
        if concerned:
            self._want(OWN if ordinary and news["post"] == self.post else 0, urgent=True)
        elif near or not news["near"] or news["train"] in self.trains:
            giving_way = self.random.uniform(GIVE_WAY, 4 * GIVE_WAY) if self.held else 0
            self._want(max(giving_way, self.fetched + THROTTLE - monotonic()))

    def _listen(self):
        for line in self._get("live/", {}):
            data = json.loads(line[5:]) if line.startswith(b"data:") else {}
            if "near" in data:
                self._on_entry(data)
            elif data and data["pulse"] != self.pulse:
                self.pulse = data["pulse"]
                self._want(self.random.uniform(0, 2 * GIVE_WAY) if self.held else 0)
