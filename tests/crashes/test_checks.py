"""Each check can fail."""

import pytest

from tests.crashes.checks import Evidence, faults


def entry(seq, op, train="1"):
    return {"seq": seq, "hash": f"{seq} {op}", "op": op, "train": train}


OPENING, A, B, C = entry(1, "open", None), entry(2, "A"), entry(3, "B"), entry(4, "C")


def evidence(journal=(OPENING, A, B), **changes):
    sound = {"acknowledged": journal[1:], "streams": [journal], "webhooks": journal[1:]}
    return Evidence(journal, **sound | changes)


def test_a_webhook_may_come_twice():
    assert faults(evidence(webhooks=[A, A, B])) == {}


@pytest.mark.parametrize(
    ("fault", "spoilt"),
    [
        ("acknowledged but lost", evidence(acknowledged=[A, B, C])),
        ("acknowledged but lost", evidence(acknowledged=[A, B | {"hash": "another"}])),
        (
            "entered more often than asked",
            evidence([OPENING, A, entry(3, "A")], acknowledged=[entry(3, "A")]),
        ),
        ("gap before", evidence([OPENING, A, C])),
        ("verify", evidence(verify_complaint="broken at entry 2")),
        ("stream unlike the journal", evidence(streams=[[OPENING, B]])),
        ("stream unlike the journal", evidence(streams=[[OPENING, A, A, B]])),
        ("webhook missing", evidence(webhooks=[B])),
        ("webhook of no entry", evidence(webhooks=[A, B, C])),
        ("webhooks out of order", evidence(webhooks=[B, A])),
        ("wrong answer", evidence(wrong_answers=["500"])),
    ],
)
def test_a_fault_is_found(fault, spoilt):
    assert list(faults(spoilt)) == [fault]
