"""Random days of work through the API: whatever happens, what is stored follows from the journal.

Steps drawn blindly are nearly all refused, so most are drawn from those that are due.
"""

from collections import Counter
from random import Random

from django.db import transaction
from hypothesis import Phase, example, given, note, settings
from hypothesis import strategies as st

from blockbook.journal import state
from blockbook.journal.verification import rebuild, verify
from blockbook.lines.models import Line, layout_of
from interlock import Turn, steps_due
from interlock.engine.catalogue import system_of
from interlock.systems.coupled.fault_table import fault_for
from interlock.systems.coupled.remedies import PART
from tests.api.calls import Api, bearer
from tests.railway import new_line

DAYS, REQUESTS_A_DAY = 3, 70
POSTS, PARTS = ("p1", "p2"), tuple(PART.choices)
LINE = "/lines/line/"
IN_ONE_BOOK = {"D", "Dz", "remark", "correction"}


def restart():
    """Forget all that a process keeps between requests."""
    state._cache.clear()
    state._decoded.cache_clear()
    layout_of.cache_clear()


class Day:
    def __init__(self, api, system, random):
        self.api, self.random = api, random
        self.layout = new_line(system).layout
        self.answered = []

    @property
    def line(self):
        return Line.objects.get()

    def anything(self, op, **fields):
        """The operation at any post, with every field that it could need."""
        pick = self.random.choice
        return {
            "op": op,
            "post": pick(POSTS),
            "train": pick("123"),
            "text": "Fog.",
            "part": pick(PARTS),
            "reason": "obstruction",
            "complete": True,
            "at_danger": True,
            **fields,
        }

    def due(self, now):
        steps = steps_due(self.layout, now, "s")
        usual = [step for step in steps if step.turn is not Turn.INSTEAD]
        pool = usual if usual and self.random.random() < 0.85 else steps
        if not pool:
            return self.anything("repair", part=None)
        step = self.random.choice(pool)
        request = self.anything(step.op, post=step.post, part=None) | dict(step.fields)
        if step.op == "resume_traffic":
            request["reset"] = self.random.random() < 0.3
        return request | ({"train": step.train} if step.train else {})

    def fault(self, now):
        """Mostly one that the fault table has a row for, where the moment has any."""
        section, here = self.layout.sections["s"], now.sections["s"]
        places = [(post, part) for post in POSTS for part in PARTS]
        if section.system == "coupled" and self.random.random() < 0.75:
            places = [p for p in places if fault_for(section, here, *p)] or [("p1", "bell")]
        post, part = self.random.choice(places)
        return self.anything("report_fault", post=post, part=part)

    def request(self):
        # Read past the caches, so that it is the API that fills them after a restart.
        stored, ops = state.stored(self.line), list(system_of(self.layout, "s").by_op)
        pick = self.random.choice
        weights = {
            lambda: self.due(stored.state): 72,
            lambda: self.fault(stored.state): 7,
            lambda: self.anything("repair", part=pick((None, None, "bell", "telephone"))): 8,
            lambda: self.anything(pick(ops)): 9,
            lambda: self.anything("stop_traffic"): 1,
            lambda: self.anything("remark"): 1,
            lambda: self.anything("correction", entry=max(1, stored.seq - pick((0, 1)))): 2,
        }
        return self.random.choices(list(weights), list(weights.values()))[0]()

    def send(self, key, route, body):
        response = self.api.post(LINE + route, body, **{"Idempotency-Key": key})
        assert response.status_code in (200, 201, 409), response.content
        return response.status_code, response.json()

    def work(self):
        route, body = "operations/", self.request()
        if self.random.random() < 0.1:
            route, body = "operations/batch/", {"operations": [body, self.request()]}
        note(body)
        sent = (f"key-{len(self.answered)}", route, body)
        self.answered.append((sent, self.send(*sent)))

    def retry(self):
        sent, answer = self.random.choice(self.answered[-self.random.choice((1, 50)) :])
        note(f"retry of {sent[0]}")
        head = self.line.head
        assert self.send(*sent) == answer
        assert self.line.head == head

    def run(self):
        for _ in range(REQUESTS_A_DAY):
            self.work()
            if self.random.random() < 0.12:
                note("restart")
                restart()
            if self.random.random() < 0.12:
                self.retry()
            self.check_the_technicians_list()

    def check_the_technicians_list(self):
        """A row is open exactly while the rules know of something to repair, or to look into."""
        line = self.line
        wanted = line.alerts.open().filter(kind__in=["fault", "seal_broken"]).exists()
        assert line.faults.open().exists() == wanted

    def check_the_books(self):
        books = [self.api.rows(f"{LINE}posts/{post}/books/block/?bell=true") for post in POSTS]
        for book in books:
            numbers = [row["number"] for row in book if row["number"]]
            assert numbers == list(range(1, len(numbers) + 1))
        one, other = (
            [row | {"number": bool(row["number"])} for row in book if row["op"] not in IN_ONE_BOOK]
            for book in books
        )
        assert one == other
        # Each post writes its own half of the last exchange: a Dz answers the D in the other book.
        for here, there in (books, books[::-1]):
            for answer in (row for row in here if row["op"] == "Dz"):
                calls = [row for row in there if row["op"] == "D" and row["seq"] < answer["seq"]]
                assert calls[-1]["train"] == answer["train"]

    def check(self):
        remembered, shown = state.snapshot_of(self.line), self.api.get(f"{LINE}state/").json()
        restart()
        assert remembered == state.stored(self.line) == verify("line").snapshot
        assert self.api.get(f"{LINE}state/").json()["sections"] == shown["sections"]
        self.check_the_books()
        reports = self.line.entries.filter(op="report_fault", outcome="accepted")
        assert self.line.faults.filter(kind="report").count() == reports.count()
        assert rebuild("line").snapshot == verify("line").snapshot == remembered


def test_operations_retries_and_restarts_leave_what_a_replay_gives(db):
    api, seen = Api(bearer()), Counter()

    # A seed has no smaller form, so there is nothing to shrink. The notes tell the day.
    @settings(max_examples=DAYS, phases=[Phase.explicit, Phase.generate])
    @given(st.sampled_from(["coupled", "coupled", "telephone"]), st.integers(0, 2**32))
    @example("coupled", 2)
    @example("coupled", 6)
    @example("telephone", 9)
    def day(system, seed):
        with transaction.atomic():
            today = Day(api, system, Random(seed))
            today.run()
            today.check()
            seen.update(today.line.entries.values_list("op", "outcome"))
            transaction.set_rollback(True)

    day()
    # Days on which nothing gets done would pass, and show nothing.
    accepted = {op for op, outcome in seen if outcome == "accepted"}
    assert accepted >= {"Dz", "block_control", "hand_operate", "repair", "resume_traffic"}
    assert any(outcome == "refused" for _, outcome in seen)
