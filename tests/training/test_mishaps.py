import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import enter
from blockbook.people.rights import Rights
from blockbook.training.clock import set_clock
from interlock import Actor, Role
from interlock.systems.coupled.fault_table import FAULTS
from tests.railway import INSTRUCTOR, new_person, work
from tests.rules.bench import TRAIN_7
from tests.scenario_words import typed_fields

PAGE = "/lines/line/training/"
EIGHT = datetime(2019, 3, 19, 7, tzinfo=UTC)
MOMENTS = {
    "419 a": ("p1", []),
    "419 b": ("p1", TRAIN_7[:3]),
    "419 c": ("p1", TRAIN_7[:7]),
    "420 a": ("p2", TRAIN_7[:3]),
    "420 b": ("p1", TRAIN_7[:7]),
    "420 c": ("p1", TRAIN_7[:14]),
    "421 a": ("p2", TRAIN_7[:7]),
    "421 b": ("p2", TRAIN_7[:14]),
    "422 a": ("p2", TRAIN_7[:14]),
    "422 b": ("p2", TRAIN_7[:12]),
    "406": ("p1", [*TRAIN_7[:4], "p1 close_block_signal"]),
}


@pytest.fixture
def page(line, client):
    set_clock(line, INSTRUCTOR, time=EIGHT, paused=True)
    client.force_login(new_person("instructor", is_admin=True))
    return client


def request_of(words):
    post, op, *fields = words.split()
    return {"post": post, "op": op, **typed_fields(fields)}


def play(line, *steps):
    assert not enter(line.pk, INSTRUCTOR, [request_of(words) for words in steps]).refusal


def press(page, post, *steps, **headers):
    sent = {"section": "s", "steps": json.dumps(steps)}
    return page.post(f"/lines/line/posts/{post}/operation/", sent, headers=headers)


def spring(page, post, kind):
    return page.post(PAGE, {"deed": "fault", "instrument": f"{post}:s", "kind": kind})


def desk(page, post):
    return page.get(f"/lines/line/posts/{post}/").text


def windows(page, post):
    return dict(re.findall(r'data-window="(\w+)" data-colour="(\w+)"', desk(page, post)))


def true_windows(line, post):
    line.refresh_from_db()
    return snapshot_of(line).state.sections["s"].at(line.layout.sections["s"], post).windows


def report(page, post):
    return page.get(PAGE + "report/", {"post": post}).context["report"]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.article)
def test_each_row_shows_at_its_moment_and_is_reported_under_its_article(page, line, fault):
    post, steps = MOMENTS[fault.article]
    assert spring(page, post, fault.article).status_code == 302
    if steps:
        play(line, *steps[:-1])
        assert windows(page, post) == true_windows(line, post)
        assert line.mishaps.get().stage == "armed"
        play(line, steps[-1])
    truth = true_windows(line, post)
    assert line.seq == len(steps)
    if fault.article == "406":
        assert "will not move" in desk(page, post)
    elif fault.article == "422 b":
        assert "does not trip" in press(page, post, {"op": "trip_release"}).text
    else:
        assert truth != windows(page, post) == truth | {fault.part: fault.shows}
    set_clock(line, INSTRUCTOR, time=EIGHT + timedelta(seconds=40))
    assert press(page, post, {"op": "report_fault", "part": fault.part}).status_code == 204
    [row] = report(page, post).mishaps
    assert (row.mishap.reported_as, row.took) == (fault.article, timedelta(seconds=40))


def test_a_fault_stays_until_its_own_part_is_reported_however_late(page, line):
    spring(page, "p1", "419 c")
    assert "already has a fault" in spring(page, "p1", "419 a").text
    play(line, *TRAIN_7, "p1 report_fault part=bell")
    assert (windows(page, "p1")["receiver"], windows(page, "p2")["receiver"]) == ("white", "red")
    play(line, "p1 report_fault part=receiver")
    assert "too late: art. 419 a" in page.get(PAGE).text


def test_a_withdrawn_fault_frees_the_lever_and_counts_as_never_noticed(page, line):
    spring(page, "p1", "419 b")
    play(line, *TRAIN_7[:3])
    assert press(page, "p1", {"op": "open_block_signal"}).status_code == 409
    page.post(PAGE, {"deed": "withdrawal", "mishap": line.mishaps.get().pk})
    assert press(page, "p1", {"op": "open_block_signal"}).status_code == 204
    assert "never noticed" in page.get(PAGE + "report/").text


def test_steps_in_one_go_stop_at_a_release_that_will_not_trip(page, line):
    spring(page, "p2", "422 b")
    play(line, *TRAIN_7[:11])
    press(page, "p2", *({"op": op} for op in ("close_end_signal", "trip_release", "block_control")))
    assert line.entries.latest("seq").op == "close_end_signal"


@pytest.mark.parametrize(("part", "words"), [("bell", "did not sound"), ("telephone", "is dead")])
def test_bell_and_telephone(page, line, part, words):
    spring(page, "p2", part)
    assert ("data-dead-bell" in desk(page, "p2")) is (part == "bell")
    play(line, TRAIN_7[0])
    assert (words in desk(page, "p2"), words in desk(page, "p1")) == (True, False)
    play(line, f"p2 report_fault part={part}")
    assert words not in desk(page, "p2")


@pytest.mark.parametrize(("minutes", "shows"), [(3, "08:03:00"), (-2, "07:58:00")])
def test_a_wrong_clock_trips_art_411_until_the_clocks_are_corrected(page, line, minutes, shows):
    deed = {"deed": "wrong_clock", "post": "p2"}
    assert "2 to 60 minutes" in page.post(PAGE, deed | {"minutes": 1}).text
    page.post(PAGE, deed | {"minutes": minutes})
    assert f">{shows}</time>" in desk(page, "p2")
    assert ">08:00:00</time>" in desk(page, "p1")
    play(line, TRAIN_7[0])
    for second in (0, 5):  # A retry is the same request, though the clock has moved on.
        set_clock(line, INSTRUCTOR, time=EIGHT + timedelta(seconds=second))
        assert press(page, "p2", {"op": "B", "train": "7"}, Idempotency_Key="k").status_code == 204
    assert "clock_discrepancy" in line.entries.latest("seq").record.event.flags
    play(line, "p1 clocks_corrected")
    press(page, "p2", {"op": "unblock"})
    assert line.entries.latest("seq").record.operation.time == EIGHT + timedelta(seconds=5)
    assert report(page, "p2").mishaps[0].took == timedelta(seconds=5)


def test_the_report_counts_the_trainee_and_not_the_robot_before_them(page, line):
    robot = Rights(Actor("robot:p2", "Robot"), frozenset({Role.ADMINISTRATOR}))
    play(line, TRAIN_7[0])
    work(line, "p2", "B", robot, train="7")
    work(line, "p2", "block", robot)
    refused = work(line, "p2", "D", train="7").record.refused
    play(line, *TRAIN_7[2:8])
    set_clock(line, INSTRUCTOR, time=EIGHT + timedelta(seconds=25))
    play(line, TRAIN_7[8])
    figures = report(page, "p2").figures
    assert [(row.rule, row.count) for row in figures.refusals] == [(str(refused.rule), 1)]
    assert (figures.answering.count, figures.answering.median) == (1, timedelta(seconds=25))
