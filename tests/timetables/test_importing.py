"""The page, the API and the command."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import translation

from blockbook.journal.new_lines import open_line
from blockbook.server.request_limits import RequestLimits
from blockbook.timetables import plan
from blockbook.timetables.readers import limits
from blockbook.timetables.sample import sample
from interlock import Role
from tests.api.calls import Api, bearer, problem
from tests.railway import INSTRUCTOR, new_person
from tests.timetables.sheets import DAY, GRID, LAYOUT, VALLEY, imported, trains

PAGE = "/lines/valley/timetable/"
UP = "Station,102\nCense,8:15\n<i>Moulin,8:20\nAval,8:40"


@pytest.fixture
def valley(db):
    return open_line(VALLEY, INSTRUCTOR.actor)


def form(*sheets, **more):
    files = [SimpleUploadedFile(f"{at}.csv", text.encode()) for at, text in enumerate(sheets)]
    return {"file": files, "date": DAY} | more


def stored(line):
    return [train.number for train in plan.planned(line, DAY)]


def test_preview_confirm_view_and_remove(client, valley):
    client.force_login(new_person("planner", valley, "supervisor"))
    preview = client.post(PAGE, form(GRID, UP))
    assert "meet on the single track" in preview.text
    assert "match no post: &lt;i&gt;Moulin" in preview.text
    client.post(f"{PAGE}confirm/", {"sealed": preview.context["sealed"][1:]})
    assert stored(valley) == []
    day = client.post(f"{PAGE}confirm/", {"sealed": preview.context["sealed"]}, follow=True)
    assert stored(valley) == ["101", "102", "103", "105"]
    assert "24:05<br>24:06" in day.text
    assert f"{PAGE}{DAY}/" in client.get(PAGE).text
    client.post(f"{PAGE}{DAY}/")
    assert stored(valley) == []
    assert "Row 3, column C" in client.post(PAGE, form(GRID.replace("8:10", "8.1"))).text
    assert "required" in client.post(PAGE, form()).context["form"].errors["file"][0]
    assert client.get(f"{PAGE}2027-13-01/").status_code == 404
    assert len(imported(client.get(f"{PAGE}sample/").getvalue()).trains) == 4


def test_a_signaller_only_reads(client, valley):
    plan.store(valley, DAY, imported(GRID).trains)
    client.force_login(new_person("signaller", valley, "signaller"))
    assert client.get(f"{PAGE}{DAY}/").status_code == 200
    for path in ("", "confirm/", f"{DAY}/"):
        assert client.post(PAGE + path, form(UP)).status_code == 403
    problem(
        Api(bearer(Role.SIGNALLER, valley, ["p1"])).client.post(f"/api/v1{PAGE}", form(UP)), 403
    )


@pytest.mark.parametrize("language", ["en", "nl", "fr", "de"])
def test_the_sample_imports_without_a_warning(language):
    with translation.override(language):
        found = imported(sample(LAYOUT))
    assert (found.warnings, found.unmatched, len(found.trains)) == ([], [], 4)
    assert trains(found)["102"] == "p3 08:30, p2 08:38 08:40, p1 08:48"


def test_the_api(valley, monkeypatch):
    api, route = Api(bearer()), f"/api/v1{PAGE}"
    preview = api.client.post(route, form(GRID, UP, preview="true"))
    assert (preview.status_code, preview.json()["unmatched"]) == (200, ["<i>Moulin"])
    assert problem(api.client.post(f"{route}?preview=true", form(GRID)), 400)["field"] == "preview"
    assert stored(valley) == []
    assert api.client.post(route, form(GRID)).status_code == 201
    plain = {"stops": True, "track": "", "remark": ""}
    assert api.rows(f"{PAGE}?date={DAY}")[2] == {
        "train": "105",
        "name": "",
        "remark": "",
        "calls": [
            {"post": "p1", "arrival": None, "departure": "2027-05-05T00:30:00+02:00"} | plain,
            {"post": "p3", "arrival": "2027-05-05T00:50:00+02:00", "departure": None} | plain,
        ],
    }
    for wrong in (form(), form("Hello"), form(file="text")):
        assert problem(api.client.post(route, wrong), 400)["field"] == "file"
    for day in ("4/5/2027", "9999-12-31"):
        assert problem(api.client.post(route, form(GRID, date=day)), 400)["field"] == "date"
    monkeypatch.setattr(limits, "UPLOAD", 10)
    problem(api.client.post(route, form(GRID)), 413)


def test_the_command(valley, tmp_path, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    (tmp_path / "down.csv").write_bytes(GRID.encode())
    command, out = ("load_timetable", "valley", f"--date={DAY}"), StringIO()
    call_command(*command, str(tmp_path), "--preview", stdout=out)
    assert "101: p1 08:00, p2 08:10-08:12, p3 08:20" in out.getvalue()
    assert stored(valley) == []
    call_command(*command, str(tmp_path), stdout=out)
    assert stored(valley) == ["101", "103", "105"]
    with pytest.raises(CommandError, match="absent"):
        call_command(*command, str(tmp_path / "absent.csv"))


@pytest.mark.parametrize(
    ("path", "megabytes", "status"), [(PAGE, 5, 0), (PAGE, 27, 413), ("/", 5, 413)]
)
def test_only_a_timetable_may_be_large(path, megabytes, status):
    sent = []

    async def receive():
        return {"type": "http.request", "body": bytes(megabytes * limits.MB)}

    async def send(message):
        sent.append(message)

    async def application(scope, receive, send):
        await send({"status": 0})

    # In a thread of its own, since Playwright may have left a loop running in this one.
    with ThreadPoolExecutor() as pool:
        request = RequestLimits(application)({"path": path, "headers": []}, receive, send)
        pool.submit(asyncio.run, request).result()
    assert sent[0]["status"] == status
