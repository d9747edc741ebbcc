"""A line that is changed after real traffic, and all that is read from it afterwards."""

import io
import json
from copy import deepcopy
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError, call_command
from django.test import Client

from blockbook.alerts.watchdog_alerts import watch
from blockbook.evidence.file_check import verify_file
from blockbook.inquiry import past
from blockbook.journal import state
from blockbook.journal.line_changes import NotAtRest, change_line
from blockbook.journal.new_lines import open_line
from blockbook.journal.verification import Broken, rebuild, verify
from blockbook.journal.writer import enter
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.live.feed import SCOPE_KEY
from blockbook.people.rights import Rights
from blockbook.timetables.paths import legs
from blockbook.timetables.plan import Call, Train
from blockbook.training import robots
from interlock import Malformed, Role
from tests.api.calls import ROOT, Api, bearer, problem
from tests.railway import INSTRUCTOR, new_person, work

BEFORE = {
    "id": "line",
    "kind": "training",
    "posts": [
        {"id": "a", "name": "Ashford", "levers": [{"id": "1", "kind": "points"}]},
        {"id": "b", "name": "Brook"},
        {"id": "c", "name": "Cliff"},
        {"id": "d", "name": "Dune"},
    ],
    "sections": [
        {"id": "ab", "system": "telephone", "posts": ["a", "b"]},
        {"id": "bc", "system": "telephone", "posts": ["b", "c"]},
        {"id": "cd", "system": "telephone", "posts": ["c", "d"]},
    ],
}
AFTER = {
    "posts": [
        {"id": "b", "name": "Bridge", "km": 2, "levers": [{"id": "9", "kind": "points"}]},
        {"id": "c", "name": "Cliff"},
        {"id": "d", "name": "Dune"},
        {"id": "e", "name": "Estuary"},
    ],
    "sections": [
        {"id": "bc", "system": "coupled", "posts": ["b", "c"]},
        {"id": "cd", "system": "telephone", "posts": ["c", "d"]},
        {"id": "de", "system": "telephone", "posts": ["d", "e"]},
    ],
}
BOOKS = ("block", "es427", "es460", "orders")


def play(line, *steps, at=None):
    for step in steps:
        post, op, *fields = step.split()
        request = {"post": post, "op": op, **dict(field.split("=") for field in fields)}
        request |= {n: int(request[n]) for n in ("number", "answers", "entry") if n in request}
        request |= {"complete": True} if op == "D" else {}
        entered = enter(line.pk, INSTRUCTOR, [request], at=at)
        assert not entered.refusal, (step, str(entered.refusal.record.refused.detail))
    line.refresh_from_db()


def passage(section, train="7"):
    posts = (*section, *section, *section[::-1])
    ops = ("A", "B", "C", "Cz", "D", "Dz")
    return [f"{p} {op} section={section} train={train}" for p, op in zip(posts, ops, strict=True)]


@pytest.fixture
def line(db):
    return open_line(BEFORE, INSTRUCTOR.actor)


@pytest.fixture
def browser(line):
    client = Client()
    client.force_login(new_person("administrator", is_admin=True))
    return client


def content(response):
    assert response.status_code == 200, response.request["PATH_INFO"]
    return b"".join(response) if response.streaming else response.content


def test_old_books_read_as_before(line, browser, monkeypatch):
    monkeypatch.setattr(past, "EVERY", 4)
    yesterday = line_clock(line) - timedelta(days=1)
    play(
        line,
        *passage("ab"),
        *passage("bc"),
        *("a report_fault part=telephone", "a repair"),
        "a issue_order form=378 train=7 text=Cattle",
        *("a open_works article=103 lever=1", "a close_works lever=1"),
        "a send_message form=free to=b text=Lamp number=5",
        "b reply_message answers=5 number=6",
        at=yesterday,
    )
    play(line, *passage("ab", "8"), *passage("cd", "9")[:3])
    day, order = yesterday.date(), line.entries.get(op="issue_order").seq

    def read(path):
        return content(browser.get(path)).decode()

    def old_books():
        found = []
        for post in "ab":
            for book in BOOKS:
                path = f"/lines/line/posts/{post}/books/{book}/?date={day}"
                found += [read(ROOT + path), read(path + "&format=csv")]
        return [*found, read(f"{ROOT}/lines/line/faults/"), read("/lines/line/faults/?format=csv")]

    before = old_books()
    line.robots.create(post="a")
    entry = change_line(line, INSTRUCTOR, AFTER)
    assert entry.record.operation.fields["description"] == AFTER | {
        "id": "line",
        "kind": "training",
    }
    assert old_books() == before

    play(line, *passage("cd", "9")[3:], "b A train=10", "b correction entry=2 text=Slip")
    for seq in (1, entry.seq):
        assert work(line, "b", "correction", entry=seq, text="No.").record.refused
    watch(line)
    robots.work(line)
    line.refresh_from_db()

    for path in (
        *(f"posts/b/books/{book}/?date={day}" for book in ("block", "es460")),
        *(f"posts/a/books/{book}/?date={day}" for book in ("block", "es460")),
        *(f"journal/?date={day}", "journal/?words=brook", "journal/2/", "faults/?post=a"),
        f"journal/train/?train=7&date={day}",
    ):
        page = read(f"/lines/line/{path}").partition("<main")[2].rpartition("</select>")[2]
        assert [name in page for name in ("Ashford", "Brook", "Bridge")] == [True, True, False], (
            path
        )
    for path in ("", "dashboard/", f"dashboard/?date={day}", f"posts/a/books/orders/{order}/"):
        assert "Ashford" in read(f"/lines/line/{path}"), path
    assert "Ashford" in read(f"/lines/line/figures/?first={day}&post=a")
    for path in ("posts/b/", "sections/bc/", "posts/b/books/block/", f"journal/{line.seq}/"):
        assert "Bridge" in read(f"/lines/line/{path}"), path
    assert "Estuary" in read(f"/lines/line/journal/{entry.seq}/")
    assert "Estuary" not in read(f"/lines/line/journal/{entry.seq - 1}/")
    for post in "abe":
        for book in BOOKS:
            path = f"/lines/line/posts/{post}/books/{book}/"
            read(path), read(f"{ROOT}{path}?format=csv")
        assert content(browser.get(f"{ROOT}/lines/line/posts/{post}/books/block/?format=pdf"))
    assert "Ashford" in read(f"{ROOT}/lines/line/posts/b/books/block/?section=ab&format=csv")
    for path in ("state/", "journal/", "alerts/", "figures/", "events/?after=0"):
        read(f"{ROOT}/lines/line/{path}")
    assert browser.get("/lines/line/posts/a/").status_code == 404
    assert browser.get("/lines/line/posts/z/books/block/").status_code == 404

    export = io.BufferedReader(io.BytesIO(content(browser.get(f"{ROOT}/lines/line/export/"))))
    assert verify_file(export, [], []).seq == line.seq
    assert past.stood_at(line, line.seq).snapshot == state.stored(line)
    assert verify("line").layout == line.layout
    Line.objects.update(editions=[])
    with pytest.raises(Broken, match=f"entry {entry.seq}: .*description"):
        verify("line")
    rebuild("line")
    verify("line")
    assert Line.objects.get().editions == line.editions


def test_what_never_changes_and_who_may(line):
    for name, value in {"id": "other", "kind": "live", "timezone": "Europe/Paris"}.items():
        with pytest.raises(Malformed) as caught:
            change_line(line, INSTRUCTOR, AFTER | {name: value})
        assert caught.value.place == name
    with pytest.raises(PermissionDenied):
        change_line(line, Rights(INSTRUCTOR.actor, frozenset({Role.SUPERVISOR})), AFTER)
    assert change_line(line, INSTRUCTOR, deepcopy(BEFORE)).seq == line.seq == 0
    play(line, "a A train=7")
    with pytest.raises(NotAtRest, match="Ashford – Brook"):
        change_line(line, INSTRUCTOR, AFTER)
    assert line.entries.count() == 2


def test_the_alerts_of_a_section_go_with_it(line):
    slow = line_clock(line) - timedelta(minutes=4)
    first, second, *rest = passage("ab")
    play(line, f"{first} time={slow:%H:%M}", f"{second} time={line_clock(line):%H:%M}", *rest)
    assert line.alerts.open().filter(section="ab").exists()
    change_line(line, INSTRUCTOR, AFTER)
    assert not line.alerts.open().exists()
    verify("line")


def test_a_reader_that_fetched_the_line_before_the_change_gets_a_state_that_fits(line):
    earlier = Line.objects.get()
    change_line(line, INSTRUCTOR, AFTER)
    assert list(state.snapshot_of(earlier).state.posts) == list(earlier.layout.posts) == [*"bcde"]


def test_an_open_stream_follows_the_change(line, browser):
    scope = {}
    browser.get("/lines/line/live/", **{"asgi.scope": scope})
    feed = scope[SCOPE_KEY]
    play(line, *passage("ab"))
    change_line(line, INSTRUCTOR, AFTER)
    play(line, "e A train=7")
    assert line.pulse > feed.line.pulse
    feed.line = line
    news = [json.loads(feed.render(entry)) for entry in line.entries.order_by("seq")[1:]]
    assert news[-1]["at"] == ["d", "e"]


def test_a_timetable_passes_over_a_post_that_has_gone(line):
    now = line_clock(line)
    change_line(line, INSTRUCTOR, AFTER)
    train = Train("7", tuple(Call(post, now, now) for post in "bac"))
    assert [leg.section for leg in legs(line.layout, train)] == ["bc"]


def test_by_the_api(line):
    def put(body, *token):
        return Api(bearer(*token)).client.put(f"{ROOT}/lines/line/", body, "application/json")

    of_a = Api(bearer(Role.SIGNALLER, line, ["a"]))
    problem(put(AFTER, Role.VIEWER, line), 403)
    problem(put([]), 400)
    play(line, "a move_lever lever=1 to=reverse")
    refusal = problem(put(AFTER), 409)
    assert (refusal["code"], refusal["detail"]) == (
        "not_at_rest",
        "Lever 1 is reversed at Ashford.",
    )
    play(line, "a move_lever lever=1 to=normal")
    changed = put(AFTER, Role.ADMINISTRATOR, line).json()
    assert (changed["posts"], changed["seq"]) == (AFTER["posts"], 3)
    assert put(changed | {"name": "Coast"}).json()["name"] == "Coast"
    for post, status in {"a": 400, "b": 403}.items():
        remark = {"op": "remark", "post": post, "text": "Fog."}
        problem(of_a.post("/lines/line/operations/", remark), status)


def test_by_the_command(line, tmp_path, monkeypatch):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    (file := tmp_path / "line.json").write_text(json.dumps(AFTER))

    def load(*more):
        call_command("load_line", str(file), "--change", *more, stdout=(out := io.StringIO()))
        return out.getvalue()

    with pytest.raises(CommandError, match="other"):
        load("--id", "other")
    play(line, "a sign_on")
    with pytest.raises(CommandError, match="Instructor is on duty at Ashford"):
        load()
    play(line, "a sign_off")
    assert "entry 3" in load()
    assert "already" in load()
