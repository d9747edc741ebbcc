"""Plays each scenario in conformance/scenarios through the API, on a training line of its own.

A scenario's line is `POST OP KEY=VALUE ...`, which must be accepted, or starts with the name of
one of the player's `do_` methods.
"""

import shlex
from pathlib import Path

import pytest

from blockbook.journal.verification import verify
from tests.api.calls import Api, bearer, problem
from tests.railway import description
from tests.scenario_words import TRUTHS, typed_fields

SCENARIOS = sorted((Path(__file__).parent / "conformance" / "scenarios").glob("*.txt"))


class Player:
    def __init__(self):
        self.api, self.defaults, self.lines = Api(bearer()), {}, []

    looks_at = ""

    def play(self, words):
        if step := getattr(self, f"do_{words[0]}", None):
            step(*words[1:])
        else:
            assert "clock_discrepancy" not in self.accepted(*words)["flags"]

    def send(self, post, op, given):
        operation = self.defaults | {"post": post, "op": op} | given
        return self.api.post(f"{self.base}/operations/", operation)

    def accepted(self, post, op, *words):
        response = self.send(post, op, typed_fields(words))
        assert response.status_code == 201, response.json()
        return response.json()

    def sections(self):
        return self.api.get(f"{self.base}/state/").json()["sections"]

    def section(self):
        sections = self.sections()
        return sections[self.defaults.get("section") or next(iter(sections))]

    def track(self):
        return self.section()["tracks"][self.looks_at or self.defaults.get("towards", "single")]

    def do_line(self, name):
        self.lines.append(line := f"line-{len(self.lines)}")
        self.base = f"/lines/{line}"
        response = self.api.post("/lines/", description(name, id=line, kind="training"))
        assert response.status_code == 201, response.json()

    def do_with(self, *words):
        self.defaults, self.looks_at = typed_fields(words), ""

    def do_track(self, towards):
        self.looks_at = towards

    def do_closure(self, stage):
        assert (self.track()["closure"] or {"stage": "none"})["stage"] == stage

    def do_flagged(self, *words):
        assert "clock_discrepancy" in self.accepted(*words)["flags"]

    def do_marked(self, flag, *words):
        assert flag in self.accepted(*words)["flags"]

    def do_refused(self, post, op, *words):
        given, before = typed_fields(words), self.sections()
        cites = given.pop("cites", "")
        rule = problem(self.send(post, op, given), 409)["rule"]
        assert rule
        assert cites in rule
        assert self.sections() == before

    def do_windows(self, post, *words):
        wanted, shown = typed_fields(words), self.track()["windows"][post]
        assert {part: shown.get(part) for part in wanted} == wanted

    def do_inside(self, *trains):
        assert sorted(self.track()["trains"]) == sorted(trains)

    def do_working(self, working):
        assert self.section()["working"] == working

    def do_stopped(self, word):
        assert self.section()["stopped"] is TRUTHS[word]

    def do_book(self, post, *ops):
        assert self.api.column(f"{self.base}/posts/{post}/books/block/", "op") == list(ops)

    def do_messages(self, post, holder, *wanted):
        rows = self.api.rows(f"{self.base}/posts/{post}/books/es460/?holder={holder}")
        numbers = ["{number}:{message_number}/{answer_number}".format_map(row) for row in rows]
        assert numbers == list(wanted)

    def do_alert(self, kind, count):
        assert self.api.column(f"{self.base}/alerts/?open=true", "kind").count(kind) == int(count)


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: path.stem)
def test_a_scenario_plays_as_written_and_leaves_a_whole_journal(db, path):
    player = Player()
    for number, text in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        try:
            if words := shlex.split(text, comments=True):
                player.play(words)
        except Exception as error:
            error.add_note(f"{path.name}:{number}: {text}")
            raise
    assert player.lines
    for line in player.lines:
        assert verify(line).seq > 0
