"""Listens, polls and sends for all lines, for as long as any of them follows or serves a clock."""

import logging
import select
import socket
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta

from django.db import close_old_connections, connection
from django.db.models import Q
from django.utils import timezone

from blockbook.background.jobs import for_each, logging_failure
from blockbook.hall_clocks import lease, sockets
from blockbook.hall_clocks.following import LOST_AFTER, Heard, hear, note
from blockbook.hall_clocks.models import FollowedClock, ServedClock, Source, Trouble
from blockbook.hall_clocks.polling import Answer, poll
from blockbook.hall_clocks.readings import Reading, mrclock_packet, read_mrclock
from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.clock import line_clock, standing_for

logger = logging.getLogger(__name__)

ROUND_SECONDS = 0.25
POLL_EVERY = timedelta(seconds=1)
SEND_EVERY = timedelta(seconds=2)
IN_USE = Q(line__archived_at=None)
MOST_NAMES = 8
MOST_PACKETS = 500
"""A round reads no more than this, so that a flood cannot keep the other clocks waiting."""


def is_wanted() -> bool:
    return any(kind.objects.filter(IN_USE).exists() for kind in (FollowedClock, ServedClock))


class Keeper:
    def __init__(self, last_listened: datetime | None = None) -> None:
        """`last_listened` is when the keeper before this one stopped."""
        self.last_listened = last_listened
        self.socket: socket.socket | None = None
        self.pool = ThreadPoolExecutor(16, thread_name_prefix="hall-clock-poll")
        self.heard: dict[int, Heard] = {}
        self.polls: dict[int, Future[Answer]] = {}
        self.polled_at: dict[int, datetime] = {}
        self.sent: dict[int, tuple[datetime, object]] = {}
        self.own_packets: deque[bytes] = deque(maxlen=100)

    def run(self, holder: str) -> None:
        """Ends at any failure of its own, after which the job starts another keeper."""
        with logging_failure("Keeping the halls' clocks"):
            try:
                renewed = timezone.now()
                while self.round():
                    if abs(timezone.now() - renewed) > lease.TERM / 3:
                        if not lease.renew(holder):
                            break
                        renewed = timezone.now()
                    close_old_connections()
                    self._wait()
            finally:
                self.close()
                lease.renew(holder, timedelta(0))
        connection.close()

    def close(self) -> None:
        self._stop_listening()
        self.pool.shutdown(wait=False, cancel_futures=True)

    def _wait(self) -> None:
        time.sleep(ROUND_SECONDS / 5)
        if self.socket:
            select.select([self.socket], [], [], ROUND_SECONDS)
        else:
            time.sleep(ROUND_SECONDS)

    def round(self) -> bool:
        """Does what is due, without waiting. Returns False if no line needs a keeper."""
        followed = list(FollowedClock.objects.filter(IN_USE).select_related("line"))
        served = list(ServedClock.objects.filter(IN_USE).select_related("line"))
        listening = [clock for clock in followed if clock.source == Source.MRCLOCK]
        self._listen(listening, {clock.name.casefold() for clock in served})
        polled = (clock for clock in followed if clock.source != Source.MRCLOCK)
        for_each(polled, "Polling the hall's clock", self._poll)
        for_each(followed, "Watching the hall's clock", self._watch)
        for_each(served, "Serving MRClock", self._serve)
        return bool(followed or served)

    def _hear(self, clock: FollowedClock, reading: Reading, at: datetime) -> None:
        self.heard[clock.pk] = hear(clock, reading, self.heard.get(clock.pk), at)

    def _stop_listening(self) -> None:
        if self.socket:
            self.socket.close()
        self.socket = None

    def _listen(self, clocks: list[FollowedClock], own_names: set[str]) -> None:
        if not clocks:
            self._stop_listening()
            return
        try:
            self.socket = self.socket or sockets.listener()
        except OSError as error:
            if not all(clock.trouble for clock in clocks):
                logger.warning("Cannot listen for MRClock: %s", error)
            for clock in clocks:
                note(clock, trouble=Trouble.NETWORK)
            return
        latest: dict[str, Reading] = {}
        with suppress(BlockingIOError, ConnectionError):
            for _packet in range(MOST_PACKETS):
                packet = self.socket.recv(65_535)  # Windows fails on a packet that does not fit.
                reading = None if packet in self.own_packets else read_mrclock(packet)
                if reading and reading.name.casefold() not in own_names:
                    latest[reading.name.casefold()] = reading
        for_each(clocks, "Following MRClock", lambda clock: self._choose(clock, latest))

    def _choose(self, clock: FollowedClock, latest: dict[str, Reading]) -> None:
        """A line that was given no name follows the first clock that it hears, from then on."""
        if reading := latest.get(clock.name.casefold() or next(iter(latest), "")):
            self._hear(clock, reading, timezone.now())
        elif clock.lost or not clock.taken_up:
            names = dict.fromkeys([*clock.others, *(each.name for each in latest.values())])
            note(clock, trouble="", others=[*names][:MOST_NAMES])

    def _poll(self, clock: FollowedClock) -> None:
        """Each request has a thread, so that a silent clock holds up no other."""
        now, asked = timezone.now(), self.polls.get(clock.pk)
        if asked is None:
            if clock.pk not in self.polled_at or abs(now - self.polled_at[clock.pk]) >= POLL_EVERY:
                self.polled_at[clock.pk] = now
                self.polls[clock.pk] = self.pool.submit(poll, clock, clock.line.layout.zone)
        elif asked.done():
            answer = self.polls.pop(clock.pk).result()
            if answer.reading:
                self._hear(clock, answer.reading, answer.at)
            elif clock.lost or not clock.taken_up:
                # One request that fails on the hall's Wi-Fi is not worth redrawing every desk.
                note(clock, trouble=answer.trouble, others=[*answer.names][:MOST_NAMES])

    def _watch(self, clock: FollowedClock) -> None:
        heard = self.heard.get(clock.pk)
        last = heard.at if heard else max(clock.since, self.last_listened or clock.since)
        if timezone.now() - last >= LOST_AFTER:
            note(clock, lost=True)

    def _serve(self, clock: ServedClock) -> None:
        line, now = clock.line, timezone.now()
        running = not (line.clock_paused or standing_for(line, now))
        state = line.clock_showed, line.clock_rate, running
        if (
            (last := self.sent.get(clock.pk))
            and last[1] == state
            and abs(now - last[0]) < SEND_EVERY
        ):
            return
        self.sent[clock.pk] = now, state
        shown, trouble = line_clock(line, now), ""
        packet = mrclock_packet(clock.name, shown, line.clock_rate, running, SEND_EVERY.seconds)
        self.own_packets.append(packet)
        try:
            sockets.send(packet)
        except OSError as error:
            trouble = Trouble.NETWORK
            if not clock.trouble:
                logger.warning("Cannot send MRClock: %s", error)
        if trouble != clock.trouble:
            with locked(line.pk) as line:
                ServedClock.objects.filter(pk=clock.pk).update(trouble=trouble)
                touch(line)
