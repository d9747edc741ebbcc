import json
import tomllib

import pytest
from django.core.management import call_command

from blockbook.editor import submission
from blockbook.editor.draft import draft_of
from blockbook.journal.new_lines import open_line
from blockbook.lines.models import Line
from blockbook.timetables.conflicts import conflicts
from blockbook.timetables.paths import hops
from interlock import read_layout
from tests.meetings.layouts import survey
from tests.railway import INSTRUCTOR, new_person
from tests.timetables.planning import at, train

WOODS = survey().line(["bi", "da", "go"], id="line").description
LAYOUT = read_layout(WOODS)


@pytest.mark.parametrize(
    ("calls", "blocks"),
    [
        ("al 10:00, bi 10:04 10:05, ce 10:10", "al-ce al 10:00 10:10"),
        ("bi 10:00, ce 10:05", "al-ce al 10:00 10:05"),
        ("ce 10:00, bi 10:05", "al-ce ce 10:00 10:05"),
        ("al 10:00, bi 10:04 10:09, al 10:13", "al-ce al 10:00 10:09, al-ce ce 10:09 10:13"),
        ("ce 10:00, el 10:04", "ce-el-2 ce 10:00 10:04"),
        ("ce 10:00, da 10:03, el 10:09, ce 10:13", "ce-el ce 10:00 10:09, ce-el-2 el 10:09 10:13"),
        (
            "el 10:00, da 10:06, fi 10:15",
            "ce-el el 10:00 10:09, ce-el-2 ce 10:09 10:13, el-fi el 10:13 10:15",
        ),
    ],
)
def test_a_train_is_booked_from_post_to_post(calls, blocks):
    found = hops(LAYOUT, train("1", *calls.split(",")))
    assert [(hop.section, hop.start, hop.departure, hop.arrival) for hop in found] == [
        (section, start, at(leaves), at(arrives))
        for section, start, leaves, arrives in map(str.split, blocks.split(","))
    ]


def test_trains_cannot_cross_at_a_halt_and_one_that_ends_there_is_named():
    trains = [
        train("1", "el 10:00", "go 10:05", "ha 10:10"),
        train("2", "ha 10:00", "go 10:05"),
        train("3", "ce 10:00", "da 10:03", "el 10:09", "ce 10:13"),
    ]
    ends, meet = map(str, conflicts(LAYOUT, trains))
    assert ends.startswith("Gorse has no desk")
    assert ends.endswith(": 2.")
    assert "meet on the single track" in meet


def grounds(layout):
    return [(each.halts, each.length) for each in layout.sections.values()]


def test_halts_are_changed_copied_downloaded_and_verified(client, db, tmp_path):
    line = open_line(WOODS, INSTRUCTOR.actor)
    draft, version = draft_of(line.layout), submission.version_of(line)
    assert not submission.change("line", INSTRUCTOR, draft, version)
    draft.sections[0].halts[0].values["name"] = "Birch Road"
    assert submission.change("line", INSTRUCTOR, draft, version)
    line = Line.objects.get()
    assert [each.places["bi"].name for each in line.layouts()] == ["Birch", "Birch Road"]

    draft.values["id"] = "copy"
    assert grounds(submission.create(draft, INSTRUCTOR.actor).layout) == grounds(line.layout)
    client.force_login(new_person("root", is_admin=True))
    toml = client.get("/lines/line/description.toml").text
    assert grounds(read_layout(tomllib.loads(toml))) == grounds(line.layout)
    export = client.get("/lines/line/evidence/export/").getvalue()
    assert json.dumps("Birch Road").encode() in export
    (file := tmp_path / "export").write_bytes(export)
    call_command("verify", "--file", file)
    call_command("verify", "line")
