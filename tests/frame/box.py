"""The bench, with a lever frame on it."""

import shlex

from interlock import describe_post, read_operation, roles_for
from interlock.engine.turns import due_for_works
from interlock.section import bad_track
from tests.rules.bench import Bench
from tests.scenario_words import typed_fields

TELEPHONE = [{"id": "s", "system": "telephone", "posts": ["p1", "p2"]}]
ACCEPTED = ("p1 A train=7", "p2 B train=7")


def pull(*levers, post="p1"):
    return [f"{post} move_lever lever={lever} to=reverse" for lever in levers]


def back(*levers, post="p1"):
    return [f"{post} move_lever lever={lever} to=normal" for lever in levers]


def posts_with(*levers):
    return [{"id": "p1", "levers": list(levers)}, {"id": "p2"}]


class Box(Bench):
    def __init__(self, name="station", **changes):
        super().__init__(name, **changes)

    def open(self, article, on, more="", post="p1"):
        """Open and acknowledge works. A number names a lever. Gives the notice."""
        name = f"{'lever' if isinstance(on, int) else 'equipment'}={on}"
        notice = self.do(f"{post} open_works article={article} {name} {more}")
        self.do(f"{post} acknowledge_works {name}")
        return notice

    def post(self, post="p1"):
        return describe_post(self.layout, self.state, post)

    def reversed(self, post="p1"):
        return set(self.state.posts[post].reversed)

    def steps(self):
        works = self.state.posts["p1"].works[0]
        dues = due_for_works(self.layout, self.state, "p1", works)
        return [str(due.label or due.op) for due in dues]

    def roles(self, words):
        post, op, *rest = shlex.split(words)
        request = {"post": post, "op": op, **typed_fields(rest)}
        operation = read_operation(self.layout, request, self.now)
        return " ".join(roles_for(self.layout, self.state, operation))

    def advice(self):
        section, state = self.layout.sections["s"], self.state.sections["s"]
        found = bad_track.reminders(self.layout, section, state, self.now)
        return " ".join(str(each.says) for each in found)
