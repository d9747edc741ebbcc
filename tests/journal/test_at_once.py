from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from blockbook.journal.receipts import Idempotency
from blockbook.journal.verification import verify
from blockbook.journal.writer import enter
from tests.api.calls import OFFER, REMARK
from tests.railway import INSTRUCTOR, new_line, work


def at_once(act, count=8):
    start = Barrier(count)

    def one(index):
        start.wait(20)
        try:
            return act(index)
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as threads:
        return list(threads.map(one, range(count)))


def test_of_eight_offers_from_both_ends_exactly_one_is_accepted(committing):
    line = new_line()
    entries = at_once(lambda n: work(line, f"p{n % 2 + 1}", "A", train=str(n)))
    assert sorted(entry.outcome for entry in entries) == ["accepted"] + ["refused"] * 7
    assert sorted(entry.seq for entry in entries) == list(range(1, 9))
    assert verify(line.pk).seq == 8


def test_eight_requests_with_one_key_make_one_entry(committing):
    line, once = new_line(), Idempotency.of("key", OFFER)
    answers = at_once(lambda n: enter(line.pk, INSTRUCTOR, [OFFER], once=once).accepted[0].hash)
    assert len(set(answers)) == 1
    assert verify(line.pk).seq == 1


def test_verifying_a_line_at_work_finds_no_fault(committing):
    line = new_line("telephone")
    fault = {"op": "report_fault", "post": "p1", "part": "lamp"}
    run = [fault, REMARK, fault, fault | {"op": "repair"}]

    def act(index):
        for request in run * 3:
            enter(line.pk, INSTRUCTOR, [request]) if index else verify(line.pk)

    at_once(act, 2)
    assert verify(line.pk).seq == 12
