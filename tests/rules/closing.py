"""A closed track on the bench, in the same words under every block system."""

import pytest

from interlock import Turn, steps_due
from tests.rules.bench import TRAIN_7, Bench
from tests.series.bench import through

LINES = ("telephone", "telephone-double", "coupled", "ns-1", "ns-2", "ns-3")
every_system = pytest.mark.parametrize("name", LINES)

PROPOSED = ("{near} close_track text=Sleepers.",)
CLOSED = (*PROPOSED, "{far} agree_closing")
REOPEN = ("{near} reopen_track", "{far} agree_reopening")
REOPENING = (*CLOSED, REOPEN[0])
ADMIT, OUT = "{near} admit train=W", "{near} report_out train=W complete=true"
STOP = "{near} stop_traffic reason=obstruction"
RESUME = ("{near} confirm_clear", "{far} confirm_clear", "{near} resume_traffic text=x")
RESET = (
    *(STOP, "{near} confirm_clear empty=true", "{far} confirm_clear empty=true"),
    "{near} resume_traffic text=x reset=true",
)
RUNNING = ("p1 A train=7", "p2 B train=7", "p1 C train=7", "p2 Cz train=7")


class Closing(Bench):
    """The track runs from the post `{near}` to `{far}`."""

    def __init__(self, name, *steps, inside=False, **changes):
        """With `inside`, train 7 is in the track before the steps are taken."""
        super().__init__(name, **changes)
        ground = self.layout.sections["s"]
        self.system, (self.near, self.far) = ground.system, ground.ends
        self.name = ground.track_towards(self.far)
        if inside:
            by_word = TRAIN_7[:9] if self.system == "coupled" else RUNNING
            self.do(*(through(self.system, "a", 7) if self.near == "a" else by_word))
        self.do(*steps)

    def ask(self, words, *actor):
        words = words.format(near=self.near, far=self.far)
        self.given = "" if self.name == "single" or "towards" in words else f"towards={self.far}"
        return super().ask(words, *actor)

    def track(self, name=None):
        return super().track(name or self.name)

    @property
    def stage(self):
        return (self.track()["closure"] or {}).get("stage", "open")

    @property
    def next_train(self):
        """The first step that lets an ordinary train in."""
        first = {"ns-1": "clear_signal", "ns-2": "clear_signal", "ns-3": "ask_unblock"}
        return f"{self.near} {first.get(self.system, 'A train=8')}"

    def offered(self, turn=Turn.DUE):
        return [due for due in steps_due(self.layout, self.state, "s") if due.turn is turn]

    def press(self, due):
        """Take a step as the desk does, with its form filled in."""
        for each in (due, *due.then):
            fields = {**each.assumes, **each.fields}
            words = " ".join(f"{name}={str(value).lower()}" for name, value in fields.items())
            self.do(f"{each.post} {each.op} train='{each.train or 'W'}' {words}")

    def follow(self):
        """Press what is due until the track is open, and list the presses."""
        presses = []
        while self.stage != "open":
            assert self.offered(), f"Nothing is due after {presses}."
            assert len(presses) < 20, presses
            self.press(due := self.offered()[0])
            presses.append(f"{'near' if due.post == self.near else 'far'} {due.op}")
        return presses
