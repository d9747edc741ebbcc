"""A morning's traffic on the demo line, worked through the same write path as any other."""

from datetime import datetime, timedelta
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

from blockbook.journal.opening import open_line
from blockbook.journal.state import snapshot_of
from blockbook.journal.write import enter
from blockbook.lines.clock import line_clock
from blockbook.lines.files import read_description
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from interlock import Actor, Role, Turn, steps_due

EARLY_TURN = Rights(Actor("demo", "Early turn"), frozenset({Role.ADMINISTRATOR}))
TRAINS = ("3010", "3011", "3012", "3013", "3016", "3017")
ARRIVALS = ("train_arrives", "D")


class Morning:
    def __init__(self, line: Line, start: datetime) -> None:
        self.line, self.now = line, start

    def work(self, post: str, op: str, section: str = "", **fields: Any) -> None:
        self.now += timedelta(seconds=9)
        request = {"post": post, "op": op, "section": section, **fields}
        entered = enter(self.line.pk, EARLY_TURN, [request], at=self.now)
        assert entered.refusal is None, entered.refusal.record.refused
        self.line = entered.line

    def run(self, train: str, post: str, section: str) -> None:
        """Offer a train, and then do whatever is due until the section is at rest."""
        self.work(post, "A", section, train=train)
        under_way = timedelta(minutes=7)
        while due := [
            step
            for step in steps_due(self.line.layout, snapshot_of(self.line).state, section)
            if step.turn is Turn.DUE
        ]:
            if due[0].op in ARRIVALS:
                self.now, under_way = self.now + under_way, timedelta()
            self.work(due[0].post, due[0].op, section, train=train, **due[0].fields)

    def run_through(self, train: str, posts: tuple[str, ...], section: str) -> None:
        """Hand a train from post to post along a series under system III."""
        work = partial(self.work, section=section, towards=posts[-1])
        for post, ahead in zip_longest(posts, posts[1:]):
            if ahead:
                work(post, "ask_unblock")
                work(ahead, "unblock")
            work(post, "clear_signal")
            if post == posts[0]:
                work(post, "train_passes", train=train)
            else:
                self.now += timedelta(minutes=2)
                work(post, "train_passes", train=train, complete=True)
            work(post, "replace_signal")
            work(post, "block")


def open_demo_line() -> Line:
    description = read_description(Path(__file__).with_name("line.toml").read_bytes())
    line = open_line(description, EARLY_TURN.actor)
    morning = Morning(line, line_clock(line) - timedelta(hours=4, minutes=20))
    sections = list(line.layout.sections.values())
    for index, train in enumerate(TRAINS):
        outward = index % 2 == 0
        for section in sections if outward else reversed(sections):
            posts = section.posts if outward else section.posts[::-1]
            if section.system == "ns-3":
                morning.run_through(train, posts, section.id)
            else:
                morning.run(train, posts[0], section.id)
        morning.now += timedelta(minutes=6)
    morning.work("drie-eiken", "open_works", article=103, lever="5", text="Renewing the rodding.")
    morning.work("drie-eiken", "acknowledge_works", lever="5")
    return morning.line
