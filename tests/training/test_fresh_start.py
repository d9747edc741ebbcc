import json
from datetime import date, timedelta

import pytest

from blockbook.alerts.watchdog_alerts import watch
from blockbook.books.closings import closing_of, waiting_pages
from blockbook.books.models import BlockRow
from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import rebuild, verify
from blockbook.journal.writer import Stale, enter
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.timetables import plan
from blockbook.timetables.progress import progress
from blockbook.traffic.reports import last_movement
from blockbook.training import mishaps
from blockbook.training.clock import set_clock
from blockbook.training.fresh_start import fresh_start
from blockbook.training.leftovers import leftovers
from interlock import Role, at_rest
from tests.api.calls import Api, bearer, problem
from tests.railway import INSTRUCTOR, new_line, new_person, work
from tests.released import traffic
from tests.training.test_robots import (
    EIGHT,
    assert_all_arrived,
    by_hand,
    minute,
    minutes_of,
    run,
    staffed,
    train,
)

pytestmark = pytest.mark.django_db
API, PAGE = "/lines/line/fresh-start/", "/lines/line/fresh-start/"
BOOK, DAY = "/lines/line/posts/p1/books/block/", 24 * 60


@pytest.fixture
def page(client):
    client.force_login(new_person("instructor", is_admin=True))
    return client


def at(number):
    return set_clock(Line.objects.get(pk="line"), INSTRUCTOR, time=minute(number), paused=True)


def send(number, *ops):
    for op in ops:
        post = "p1" if op in ("A", "C", "Dz") else "p2"
        entry = work(Line.objects.get(), post, op, train=number, complete=True)
        assert not entry.record.refused


@pytest.fixture
def twice():
    """The first run leaves train 7 inside. In the second, train 9 arrives."""
    line = new_line("telephone")
    at(0)
    send("7", "A", "B", "C", "Cz")
    fresh_start(line, INSTRUCTOR, "08:00")
    send("9", "A", "B", "C", "Cz", "D", "Dz")
    return Line.objects.get()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["telephone-double", "coupled", "ns-3"])
def test_robots_run_the_timetable_again_as_if_for_the_first_time(name):
    start, end = ("a", "b") if name.startswith("ns") else ("p1", "p2")
    staffed(name, train("1", **{start: 0, end: 3}), train("2", **{end: 4, start: 8}))
    first = run(*range(-1, 6))
    at(200)
    watch(Line.objects.get())
    assert first.alerts.open().exists()
    line = Line.objects.get()
    entry = fresh_start(line, INSTRUCTOR, "07:58")
    assert snapshot_of(line).state == at_rest(line.layout)
    assert [each.entered for each in progress(line, line_clock(line))] == [0, 0]
    assert not line.alerts.open().exists()
    assert_all_arrived(line := run(*range(-1, 16)), minute(16))

    def steps(entries):
        return [(e.op, e.train, e.record.operation.time, e.record.event.flags) for e in entries]

    before = steps(line.entries.filter(seq__range=(1, first.seq)).order_by("seq"))
    assert steps(line.entries.filter(seq__gt=entry.seq).order_by("seq"))[: len(before)] == before


def test_everything_goes_and_the_journal_agrees(page):
    line = new_line()
    at(0)
    work(line, "p1", "sign_on")
    work(line, "p1", "report_fault", part="bell")
    work(line, "p2", "stop_traffic", reason="other")
    mishaps.spring(line, INSTRUCTOR, "p1", mishaps.CLOCK, minutes=5)
    shown = page.get(PAGE).text
    assert all(words in shown for words in ("Traffic is stopped", "5 min fast", "alerts are open"))
    seen = Line.objects.get().seq
    entry = fresh_start(line, INSTRUCTOR, "06:00")
    assert leftovers(line) == []
    assert snapshot_of(line).state.posts["p1"].on_duty == INSTRUCTOR.actor
    assert {row.post for row in BlockRow.objects.filter(seq=entry.seq)} == {"p1", "p2"}
    with pytest.raises(Stale):
        enter("line", INSTRUCTOR, [{"post": "p1", "op": "A", "train": "7"}], seen=seen)
    assert verify("line").snapshot == rebuild("line").snapshot == verify("line").snapshot
    (fault,) = Api(bearer()).get("/lines/line/faults/").json()["results"]
    assert (fault["state"], fault["repair"]) == ("cleared", None)
    assert "Cleared by a fresh start" in page.get("/lines/line/faults/?state=cleared").text
    assert page.get("/lines/line/figures/").context["figures"].faults_open == 0
    for path in ("journal/", f"journal/{entry.seq}/", "posts/p2/", "faults/?format=csv"):
        assert b"Fresh start at 06:00" in page.get(f"/lines/line/{path}").getvalue(), path


@pytest.mark.slow
def test_the_lines_of_the_release_sample_come_to_rest():
    traffic.run()
    for line in Line.objects.all():
        if line.layout.training:
            fresh_start(line, INSTRUCTOR, "06:00")
            assert snapshot_of(line).state.sections == at_rest(line.layout).sections
            assert verify(line.pk).seq == line.seq
    assert Line.objects.filter(fresh_starts__isnull=False).exists()


@pytest.mark.parametrize(
    ("timetabled", "worked", "now", "day"),
    [
        ([0], [0], 0, 0),
        ([0, 1], [0, 1], 1, 0),
        ([0, 1], [0], 1, 0),
        ([0, 9], [0], 7, 0),
        ([0, 7], [0, 7], 7, 7),
        ([0], [], 3, 0),
        ([], [0, 1], 1, 0),
        ([], [], 3, 3),
    ],
)
def test_a_bare_time_is_on_the_day_whose_timetable_was_worked(timetabled, worked, now, day):
    line = new_line("telephone")
    for each in timetabled:
        trains = [train("1", p1=each * DAY, p2=each * DAY + 3)]
        plan.store(line, minute(each * DAY).date(), trains)
    for each in worked:
        by_hand(each * DAY, "p1", "A", train="1")
        by_hand(each * DAY, "p2", "X", train="1")
    at(now * DAY + 30)
    fresh_start(line, INSTRUCTOR, "07:55")
    assert (line_clock(line), line.clock_paused) == (minute(day * DAY - 5), True)


def test_the_api(line, live_line):
    api = Api(bearer())
    problem(api.post("/lines/live/fresh-start/", {"time": "06:00"}), 403)
    problem(Api(bearer(Role.SIGNALLER, line, ["p1"])).post(API, {"time": "06:00"}), 403)
    for body in ({}, {"time": "25:00"}, {"time": "1900-06-01T08:00"}, {"time": None}):
        assert problem(api.post(API, body), 400)["field"] == "time"
    first, second = (api.post(API, {"time": "06:00"}) for _ in range(2))
    assert (first.status_code, first.json()["seq"], second.json()) == (201, 1, first.json())
    clock = api.get("/lines/line/clock/").json()
    assert (clock["time"], clock["paused"]) == (first.json()["time"], True)
    assert "fresh_start" not in api.post("/lines/line/clock/", {"time": "05:50"}).json()
    back = api.post("/lines/line/clock/", {"time": "05:00"}).json()
    assert (back["time"][11:16], back["fresh_start"]) == ("05:00", f"/api/v1{API}")


def test_a_second_press_clears_nothing_of_the_new_run(twice, page):
    press = {"time": "08:00", "day": "2026-06-01", "run": 2}
    page.post(PAGE, press)
    send("11", "A")
    assert "none was added" in page.post(PAGE, press, follow=True).text
    assert twice.fresh_starts.count() == 2


@pytest.mark.parametrize("wrong", [{"time": "six"}, {"day": "0001-01-01"}, {"day": "soon"}])
def test_a_bad_time_or_day_is_named_and_clears_nothing(twice, page, wrong):
    answer = page.post(PAGE, {"time": "08:00", "day": "2026-06-01", "run": 2} | wrong)
    assert (answer.status_code, [*answer.context["form"].errors]) == (400, [*wrong])
    assert twice.fresh_starts.count() == 1


def test_setting_the_clock_far_back_offers_it(twice, page):
    at(60)
    offer = page.post("/lines/line/training/", {"deed": "setting", "time": "07:00"}, follow=True)
    assert line_clock(Line.objects.get()) == minute(60)
    given = offer.context["form"].initial
    assert given == {"time": "07:00", "day": date(2026, 6, 1), "run": 2}
    page.post(PAGE, given | {"clock_only": "yes"})
    assert (line_clock(Line.objects.get()), twice.fresh_starts.count()) == (minute(-60), 1)


def test_each_run_has_its_own_pages_and_the_numbers_go_on(twice, page):
    def numbers(query):
        return [r.row.number for r in page.get(BOOK + query).context["pages"][0][1]]

    assert (numbers("?run=1"), numbers("")) == ([1, 2, 3, 4], [*range(5, 11)])
    assert "no such run" in page.get(BOOK + "?run=x").text
    for path in (BOOK, "/lines/line/books/register/"):
        file = page.get(path + "?run=1&format=csv")
        assert "run-1" in file["Content-Disposition"]
        assert (b",7," in file.getvalue(), b",9," in file.getvalue()) == (True, False)
    for query, shown, hidden in (("?run=1", "7", "9"), ("", "9", "7")):
        for path in ("books/register/", "dashboard/"):
            text = page.get(f"/lines/line/{path}{query}").text
            assert (f">{shown}<" in text, f">{hidden}<" in text) == (True, False), path
    api = Api(bearer())
    assert len(api.get(BOOK + "?run=1").json()["results"]) == 4
    assert len(api.get(BOOK).json()["results"]) == 10
    assert problem(api.get(BOOK + "?run=3"), 400)["field"] == "run"


def test_a_train_does_not_go_on_from_where_the_last_run_left_it(twice, page):
    assert last_movement(twice, "s", "7") is None
    at(20)
    send("7", "A", "B", "C", "Cz")
    fresh_start(twice, INSTRUCTOR, "08:00")
    send("7", "A", "B", "C", "Cz", "D")
    rows = Api(bearer()).get("/lines/line/books/register/").json()["rows"]
    assert [row["standing"] for row in rows if row["train"] == "7"] == [
        "under_way",
        "under_way",
        "arrived",
    ]
    assert page.get("/lines/line/figures/").context["figures"].trains == 4
    report = page.get("/lines/line/training/report/?post=p1").context["report"]
    assert report.figures.trains == 1
    assert minutes_of(twice, "fresh_start") == [0, 0]


def test_a_close_and_a_signature_belong_to_their_run(twice, page):
    day = EIGHT.date()
    work(twice, "p1", "close_day", date=str(day))
    fresh_start(twice, INSTRUCTOR, EIGHT + timedelta(minutes=1))
    assert (closing_of(twice, "p1", day), waiting_pages(twice)) == (None, {})
    send("11", "A")
    earlier = page.get(BOOK + "?run=2").context
    assert earlier["closing"].later == 0
    page.post(BOOK + "?run=2", earlier["signing"].initial)
    signed = [len(page.get(f"{BOOK}?run={run}").context["signatures"]) for run in (1, 2, 3)]
    assert signed == [0, 1, 0]


def test_an_answer_finds_this_runs_message_and_not_one_of_the_same_number(line):
    for _run in range(2):
        fresh_start(line, INSTRUCTOR, "06:00")
        sent = work(line, "p1", "send_message", form="free", to="p2", text="Hello.", number=5)
    assert not work(line, "p2", "reply_message", answers=5, text="Yes.").record.refused
    assert line.exchanges.exclude(answer=None).get().seq == sent.seq
    assert verify("line").seq == sent.seq + 1


def test_the_desk_says_why_until_its_first_step(twice, page):
    fresh_start(twice, INSTRUCTOR, "06:00")
    desk = page.get("/lines/line/posts/p1/").text
    assert ("data-fresh-start" in desk, "train 9" in desk.lower()) == (True, False)
    page.post("/lines/line/posts/p1/operation/", {"steps": json.dumps([{"op": "sign_on"}])})
    assert "data-fresh-start" in page.get("/lines/line/posts/p1/").text
    send("7", "A")
    assert "data-fresh-start" not in page.get("/lines/line/posts/p1/").text
