"""Faults to put in the register, on the line of `tests.railway`."""

from tests.railway import work

RELEASED = ("p1 A train=1", "p2 B train=1", "p2 unblock")
STUCK_RECEIVER = (
    *RELEASED,
    *("p1 report_fault part=receiver text=Stiff.", "p1 break_seal part=receiver"),
    *("p2 understood", "p1 hand_operate part=receiver"),
)
RELEASE_IN_ERROR = ("p1 report_fault part=receiver", "p2 release_in_error", "p1 understood")
GIVING_BACK = (
    *("p1 return_release", "p1 open_block_signal", "p1 close_block_signal", "p1 block"),
    *("p2 break_seal part=release", "p1 understood", "p2 hand_operate part=release"),
    "p2 block_control",
)


def play(line, *steps):
    for step in steps:
        post, op, *fields = step.split()
        entry = work(line, post, op, **dict(field.split("=") for field in fields))
        assert not entry.record.refused, step
