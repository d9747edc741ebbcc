"""A series on the bench: stations a and b, posts m and n, and trains towards b."""

from tests.railway import description
from tests.rules.bench import Bench

REAR = {"m": "a", "n": "m", "b": "n"}
NEXT = {rear: post for post, rear in REAR.items()}
STOP = "a stop_traffic reason=other"
RESET = (
    STOP,
    "a confirm_clear empty=true",
    "b confirm_clear empty=true",
    "a resume_traffic text=x reset=true",
)


class Series(Bench):
    def __init__(self, system, *steps, **marks):
        """`marks` are those of post m."""
        posts = description(system)["posts"]
        posts[1] |= marks
        super().__init__(system, given="towards=b", posts=posts)
        self.do(*steps)

    def track(self, name="b"):
        return super().track(name)

    def windows(self, post, track="b"):
        return super().windows(post, track)


def opened(system, post, by=None):
    """In the closed system, a block must first be opened."""
    closed = system == "ns-3" and post != "b"
    return (f"{post} ask_unblock", f"{by or NEXT[post]} unblock") if closed else ()


def passes(system, post, train=1, by=None):
    """Up to the block, which is the step that gets forgotten."""
    passing = f"{post} train_passes train={train} complete=true"
    return (*opened(system, post, by), f"{post} clear_signal", passing, f"{post} replace_signal")


def through(system, posts, train=1):
    return tuple(s for post in posts for s in (*passes(system, post, train), f"{post} block"))


def agreed(post, *neighbours):
    others = neighbours or (REAR[post], NEXT[post])
    return (f"{post} propose_switch", *(f"{other} agree_switch subject={post}" for other in others))


def m_out(system):
    return (*agreed("m"), *opened(system, "m"), *opened(system, "a"), "m switch_out")


def m_out_and_in(system):
    return (*m_out(system), *agreed("m"), "m switch_in")
