import tomllib
from datetime import date, timedelta
from io import StringIO
from itertools import combinations, pairwise

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from blockbook.editor import whole_lines
from blockbook.lines.models import Line
from blockbook.management import base
from blockbook.timetables import plan
from blockbook.timetables.paths import distance
from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.surveys import Survey
from blockbook.training import robots
from interlock import Malformed, read_layout
from tests.api.calls import bearer, problem
from tests.meetings.layouts import ONE_LINE, ROUTES, survey, xpln
from tests.railway import INSTRUCTOR, new_person
from tests.training.test_robots import assert_all_arrived

DAY = date(2026, 6, 1)
HALTS = ["bi", "da", "go"]


def test_every_choice_of_desks_keeps_every_distance():
    woods = survey()
    for halts in (each for size in range(4) for each in combinations(HALTS, size)):
        layout = read_layout(woods.line(halts).description)
        found = {
            frozenset(pair): distance(layout, *pair, section.id)
            for section in layout.sections.values()
            for pair in pairwise(section.places)
        }
        assert found == {frozenset((a.lower(), b.lower())): abs(x - y) for a, x, b, y, _ in ROUTES}
        assert set(layout.halt_sections) == set(halts)


def test_two_sections_between_two_desks_have_their_own_names():
    layout = read_layout(survey().line(["Damson"]).description)
    names = [layout.section_name(each) for each in ("ce-el", "ce-el-2")]
    assert names == ["Cedar – Damson – Elm", "Cedar – Elm"]


def test_what_the_line_does_not_take_from_the_file_is_noted():
    proposed = survey(xpln(routes=[*ROUTES[:3], ("Da", 0, "El", 1, 2)])).line(["da"], "coupled")
    worked = [(each["system"], each["track"]) for each in proposed.description["sections"]]
    assert worked == [("telephone", "double"), ("telephone", "double"), ("coupled", "single")]
    left_out, narrows, other_system = map(str, proposed.notes)
    assert "Fir, Gorse" in left_out
    assert "Cedar – Elm is partly double" in narrows
    assert "Alder – Birch, Birch – Cedar" in other_system


@pytest.mark.parametrize(
    ("routes", "halts", "cause"),
    [
        (ROUTES, "al,CE", "Alder is an end.*Cedar is a junction"),
        (ROUTES, "zz", "“zz” is not known"),
        (ROUTES[:5], "da,el", "loop through Damson, Elm, Cedar"),
        (ROUTES[2:5], "ce,da,el", "loop through"),
    ],
)
def test_some_stations_need_a_desk(routes, halts, cause):
    with pytest.raises(Malformed, match=cause):
        survey(xpln(routes=routes)).line(halts.split(","))


def test_a_plain_sheet_gives_its_branch_and_the_stations_that_some_trains_skip():
    routes = {"1": "ABCD", "2": "DCBA", "3": "ABE", "4": "AXB", "5": "AD"}
    rows = [f"{n},{s},8:{10 + at},8:{10 + at}" for n, r in routes.items() for at, s in enumerate(r)]
    sheet = "\n".join(["Train,Station,Arrival,Departure", *rows]).encode()
    sections = survey(sheet, "a.csv").line().description["sections"]
    assert {"".join(sorted(each["posts"])) for each in sections} == {"ax", "bx", "bc", "cd", "be"}


def test_the_api_proposes_what_it_then_takes(client, db):
    def propose(raw, **fields):
        fields["file"] = SimpleUploadedFile("Woods.ods", raw)
        return client.post("/api/v1/proposals/line/", fields, headers=headers)

    headers = bearer()
    description = propose(xpln(), halts="bi, go").json()
    assert propose(xpln(), explain="true").json()["left_out"] == ["Hazel (Sp)"]
    assert "junction" in problem(propose(xpln(), halts="ce"), 400)["detail"]
    assert "system" in str(problem(propose(xpln(), system="flags"), 400))
    assert "file" in str(problem(propose(b"PK\x03\x04"), 400))
    assert not Line.objects.exists()
    made = client.post("/api/v1/lines/", description, "application/json", headers=headers)
    assert made.status_code == 201
    assert set(Line.objects.get().layout.halt_sections) == {"bi", "go"}


def test_the_command_previews_and_then_loads(tmp_path, db, monkeypatch):
    monkeypatch.setattr(base, "migrate", lambda: None)
    (file := tmp_path / "Woods.ods").write_bytes(xpln())
    call_command("load_meeting", file, "--preview", stdout=(shown := StringIO()))
    assert len(read_layout(tomllib.loads(shown.getvalue())).posts) == 8
    assert not Line.objects.exists()
    call_command("load_meeting", file, "--halts=bi", f"--date={DAY}", stdout=shown)
    assert len(plan.planned(Line.objects.get(pk="woods"), DAY)) == 5
    with pytest.raises(CommandError, match="already a line"):
        call_command("load_meeting", file)


def test_the_page_stores_nothing_when_the_day_has_no_trains(client, db):
    client.force_login(new_person("root", is_admin=True))
    file = SimpleUploadedFile("a.fpl", ONE_LINE.replace(b"1111111", b"0000001"))
    chosen = {"name": "A", "system": "telephone", "kind": "training", "timezone": "UTC"}
    answer = client.post("/new-line/timetable/", {"file": file, "date": DAY, "save": "", **chosen})
    assert (answer.status_code, len(answer.json()["faults"])) == (400, 1)
    assert not Line.objects.exists()


@pytest.mark.slow
@pytest.mark.parametrize("system", ["telephone", "coupled", "ns-2"])
@pytest.mark.parametrize("halts", [[], HALTS])
def test_robots_work_a_meetings_day_to_its_end(db, halts, system):
    description = survey().line(halts, system).description
    draft = whole_lines.timetable_for(description, unpacked([("Woods.ods", xpln())]), DAY)
    line = whole_lines.open_with(description, draft, INSTRUCTOR.actor)
    for post in line.layout.posts:
        line.robots.create(post=post, duty="timetable")
    for minute in range(-1, 60):
        now = draft.trains[0].calls[0].leaves + timedelta(minutes=minute)
        robots.work(Line.objects.get(), at=now)
    assert_all_arrived(Line.objects.get(), now)


def test_a_meetings_file_proposes_zugmeldung_and_a_sheet_does_not():
    sheet = b"Train,Station,Arrival,Departure\n1,Alder,,8:00\n1,Birch,8:05,\n"
    lines = (each.line().description for each in (survey(), Survey(unpacked([("a.csv", sheet)]))))
    proposed = [(line["kind"], {each["system"] for each in line["sections"]}) for line in lines]
    assert proposed == [("meeting", {"zugmeldung"}), ("training", {"telephone"})]
