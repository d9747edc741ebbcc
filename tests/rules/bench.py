"""A line on the bench: the rules alone, with no database."""

import shlex
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from interlock import (
    Refusal,
    Turn,
    at_rest,
    decide,
    describe_section,
    evolve,
    explain,
    read_layout,
    read_operation,
    steps_due,
)
from interlock.engine.catalogue import system_of
from interlock.engine.meanings import cite
from interlock.model.operation import NOBODY
from interlock.post.handover import to_hand_over
from tests.railway import description
from tests.rules import going_on
from tests.scenario_words import typed_fields

MORNING = datetime(2026, 6, 1, 6, 5, tzinfo=UTC)  # 08:05 in Brussels

TRAIN_7 = [
    "p1 A train=7",
    "p2 B train=7",
    "p2 unblock",
    "p1 open_block_signal",
    "p1 train_enters train=7",
    "p1 close_block_signal",
    "p1 block",
    "p1 C train=7",
    "p2 Cz train=7",
    "p2 open_end_signal",
    "p2 train_arrives train=7 complete=true",
    "p2 close_end_signal",
    "p2 trip_release",
    "p2 block_control",
    "p2 D train=7",
    "p1 Dz train=7",
]
"""The sixteen steps of art. 412 to 416."""


class Bench:
    def __init__(self, name="coupled", *, steps=0, now=MORNING, given="", **changes):
        """`steps` works train 7 that far. `given` is added to every operation."""
        self.layout = read_layout(description(name, **changes))
        self.state, self.now, self.given = at_rest(self.layout), now, given
        self.alerts, self.entries = set(), []
        self.do(*TRAIN_7[:steps])

    def ask(self, words, actor=NOBODY):
        post, op, *rest = shlex.split(words)
        request = {"post": post, "op": op, **typed_fields([*self.given.split(), *rest])}
        operation = read_operation(self.layout, request, self.now, actor)
        if op == "correction":
            entry = self.entries[request["entry"] - 1]
            cited = cite(self.layout, entry, accepted=True)
            operation = replace(operation, cited=cited, section=entry.operation.section)
        return decide(self.layout, self.state, operation)

    def do(self, *operations, actor=NOBODY):
        """Each must be accepted. Gives the last event."""
        event = None
        for words in operations:
            event = self.ask(words, actor)
            assert not isinstance(event, Refusal), f"{words}: {explain(event)}"
            self.state = evolve(self.layout, self.state, event)
            self.entries.append(event)
            self.alerts = {a for a in self.alerts if not any(s.ends(*a) for s in event.settles)}
            self.alerts |= {(a.kind, a.section, a.subject) for a in event.alerts}
        return event

    def refusal(self, words, actor=NOBODY):
        outcome = self.ask(words, actor)
        assert isinstance(outcome, Refusal), f"{words} was accepted"
        return outcome

    def refuses(self, words, actor=NOBODY):
        return self.refusal(words, actor).code

    def wait(self, **how_long):
        self.now += timedelta(**how_long)

    def section(self, section="s"):
        return describe_section(self.layout, self.state, section)

    def track(self, name="single"):
        return self.section()["tracks"][name]

    def windows(self, post, track="single"):
        """As a word of initials: receiver, sender, control and release are `rwwr` when normal."""
        return "".join(colour[0] for colour in self.track(track)["windows"][post].values())

    def due(self, section="s"):
        steps = steps_due(self.layout, self.state, section)
        return [f"{due.post} {due.op}" for due in steps if due.turn is Turn.DUE]

    def authorities(self, section="s"):
        """Each as its kind, its post, and its train or lever."""
        return [
            " ".join(filter(None, (each["kind"], each["post"], each["train"], each["lever"])))
            for each in self.section(section)["authorities"]
        ]

    def hand_over(self, post):
        return " ".join(map(str, to_hand_over(self.layout, self.state, post, self.now)))

    def goes_on(self, section="s"):
        """The due steps alone must bring the section to rest, and work one more train."""

        def take(request):
            event = decide(self.layout, self.state, read_operation(self.layout, request, self.now))
            assert not isinstance(event, Refusal), f"{request}: {explain(event)}"
            self.state = evolve(self.layout, self.state, event)
            return self.state

        going_on.work_one_more_train(self.layout, self.state, section, take)

    def open_alerts(self):
        return sorted(kind for kind, _section, _subject in self.alerts)

    def reminders(self, post, section="s"):
        ground, state = self.layout.sections[section], self.state.sections[section]
        found = system_of(self.layout, section).reminders(
            self.layout, ground, state, post, self.now
        )
        return [str(reminder.says) for reminder in found]
