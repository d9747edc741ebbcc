"""A desk that is sent only its changed parts shows what a page that is loaded afresh shows."""

import re
from collections import Counter
from datetime import timedelta
from html.parser import HTMLParser
from random import Random
from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied
from django.test import Client

from blockbook.alerts.watchdog_alerts import watch
from blockbook.books.presenters import RuledRow
from blockbook.desk import parts
from blockbook.desk.book_marks import BookMarks
from blockbook.desk.parts import HELD
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.people.models import Person
from blockbook.people.rights import rights_on
from blockbook.training import mishaps
from blockbook.training.clock import set_clock
from blockbook.training.robot_posts import place_robots
from interlock import Malformed, Turn, steps_due
from tests.api.calls import Api, bearer
from tests.railway import INSTRUCTOR, description, new_line, new_person, work
from tests.timetables.planning import pause_at, store, train

DESK = "/lines/line/posts/j/"
SECTIONS = [
    {"id": "wj", "system": "telephone", "track": "double", "posts": ["w", "j"]},
    {"id": "jn", "system": "coupled", "posts": ["j", "n"]},
    {"id": "jz", "system": "ns-2", "posts": ["j", "o", "z"]},
]


class Regions(HTMLParser):
    """Finds each region's contents, by its id."""

    def __init__(self, html):
        super().__init__()
        self.html, self.found, self.open = html.replace("\n", " "), {}, None
        self.feed(self.html)

    def handle_starttag(self, tag, attributes):
        if "data-region" in (given := dict(attributes)):
            assert not self.open, "regions do not nest"
            self.open, self.depth = (tag, given["id"], self.getpos()[1]), 0
        if self.open and tag == self.open[0]:
            self.depth += 1

    def handle_endtag(self, tag):
        if self.open and tag == self.open[0]:
            self.depth -= 1
            if not self.depth:
                self.found[self.open[1]] = self.html[self.open[2] : self.getpos()[1]]
                self.open = None


class Page:
    """Does what js/regions.js does."""

    def __init__(self, person, path=DESK):
        self.client, self.path = Client(), path
        self.client.force_login(person, "django.contrib.auth.backends.ModelBackend")
        html = self.client.get(path).text
        self.regions = Regions(html).found
        self.outline, self.held = re.search('data-outline="(.+?)" data-held="(.+?)"', html).groups()

    def refresh(self):
        answer = self.client.get(self.path, headers={HELD: self.held}).json()
        assert answer["outline"] == self.outline
        self.held, changed = answer["held"], Regions(answer["html"]).found
        self.regions |= changed
        return set(changed)

    def check(self, after=""):
        self.refresh()
        # The fresh page must not mend the rows that the next refresh will rely on.
        with patch.dict(parts._rows):
            assert self.regions == Regions(self.client.get(self.path).text).found, after


@pytest.fixture
def line(db):
    posts = description("junction")["posts"]
    posts[0]["levers"] = description("frame")["posts"][0]["levers"]
    line = new_line("junction", posts=posts, sections=SECTIONS)
    pause_at(line, "23:00")
    return line


@pytest.fixture
def people(line):
    signaller = new_person("signaller", line, "signaller", language="nl")
    return signaller, new_person("admin", is_admin=True, language="fr")


class Day:
    def __init__(self, line, people, seed):
        self.line, self.random, self.signaller = line, Random(seed), rights_on(line.pk, people[0])
        self.pages = [Page(person) for person in people]
        self.pages.append(Page(people[1], "/lines/line/sections/jn/"))
        self.done = Counter()

    def check(self, after):
        self.line.refresh_from_db()
        for page in self.pages:
            page.check(after)

    def enter(self, post, op, rights=INSTRUCTOR, **fields):
        try:
            entry = work(self.line, post, op, rights, **fields)
        except (Malformed, PermissionDenied):
            return None
        self.done[op] += not entry.record.refused
        self.check((post, op, fields))
        return entry

    def due(self, section=None):
        section = section or self.random.choice(SECTIONS)["id"]
        steps = steps_due(self.line.layout, snapshot_of(self.line).state, section)
        pool = [s for s in steps if s.turn is Turn.DUE] or [s for s in steps if s.turn is Turn.OPEN]
        if pool := pool or steps:
            step = self.random.choice(pool)
            given = {
                "train": step.train or self.random.choice("123"),
                "text": "x",
                "complete": True,
            }
            self.enter(step.post, step.op, section=section, **given | dict(step.fields))

    def time_passes(self):
        later = line_clock(self.line) + timedelta(minutes=self.random.randint(4, 9))
        watch(set_clock(self.line, INSTRUCTOR, time=later))

    def timetable(self):
        ways = ("wjn", "njw", "wjz")
        times = ("23:05", "23:15 23:17", "23:30")
        calls = ([f"{post} {time}" for post, time in zip(way, times, strict=True)] for way in ways)
        store(self.line, *(train(str(n), *each) for n, each in enumerate(calls, 1)))

    def message(self):
        self.enter("w", "send_message", form="free", to="j", text="Tea?", number=17)
        self.due()
        self.enter("j", "reply_message", answers=17)

    def correction(self):
        last = self.line.block_rows.filter(post="j").latest("seq").entry
        self.enter(last.post, "correction", entry=last.seq, text="Misheard.")

    def interruption(self, post, op, section, **fields):
        self.enter(post, op, section=section, **fields)
        for _ in range(3):
            self.due(section)

    def events(self):
        enter, line, me = self.enter, self.line, self.signaller
        yield self.timetable
        yield lambda: enter("j", "sign_on", me, acknowledged=True)
        yield lambda: self.interruption("w", "close_track", "wj", towards="j", text="Sleepers.")
        yield lambda: enter("j", "move_lever", lever="27", to="reverse")
        yield lambda: enter("n", "sign_on", acknowledged=True)
        yield lambda: enter("j", "open_works", article="103", lever="25", text="Rodding.")
        yield lambda: enter("j", "acknowledge_works", lever="25")
        yield self.message
        yield lambda: enter("j", "remark", me, text="<b>Fog</b>")
        yield self.correction
        yield lambda: self.interruption("o", "stop_traffic", "jz", reason="obstruction")
        yield lambda: mishaps.spring(line, INSTRUCTOR, "j", mishaps.BELL, section="jn")
        yield lambda: mishaps.spring(line, INSTRUCTOR, "j", mishaps.CLOCK, minutes=5)
        yield lambda: self.interruption("j", "report_fault", "jn", part="bell")
        yield lambda: enter("j", "sign_off", me)
        yield lambda: place_robots(line, INSTRUCTOR, {"j": "timetable"})
        yield lambda: enter("j", "close_day")

    def play(self):
        for number, event in enumerate(self.events()):
            event()
            self.check(f"event {number}")
            for _ in range(3):
                self.due()
            self.time_passes()
            self.check("time passes")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1])
def test_a_patched_desk_equals_a_fresh_one_all_through_a_mixed_day(line, people, seed):
    began, day = line_clock(line), Day(line, people, seed)
    day.play()
    # A day on which everything is refused would pass, and show nothing.
    wanted = "sign_on sign_off close_track agree_closing move_lever open_works reply_message"
    wanted += " correction stop_traffic report_fault close_day B"
    assert {*wanted.split()} <= {*+day.done}
    assert line_clock(line).date() > began.date()


def test_only_what_has_changed_is_sent(line, people):
    page = Page(people[1])
    page.refresh()
    assert page.refresh() == set()
    work(line, "w", "A", section="wj", train="7")
    changed = page.refresh()
    assert {"j--wj--j", "j--wj--book", "bar--due"} <= changed
    assert not [id for id in changed if id.startswith(("j--jn", "j--jz")) or id.endswith("more")]


def test_an_unchanged_book_is_not_even_rendered(line, people):
    page = Page(people[1])
    drawn = page.client.get(DESK, headers={HELD: page.held}).templates
    assert {"base.html", "books/block_rows.html"}.isdisjoint(each.name for each in drawn)


def test_a_new_language_loads_the_page_afresh(line, people):
    page = Page(people[0])
    Person.objects.update(language="fr")
    assert page.client.get(DESK, headers={HELD: page.held}).json()["outline"] != page.outline


def test_a_new_role_or_setting_reaches_every_part(line, people):
    signaller, page = people[0], Page(people[0])
    signaller.appointments.create(line=line, role="administrator")
    page.check()
    page.client.cookies["one_go"] = "on"
    page.check()


@pytest.mark.parametrize("held", ["", ":", "a:b:c \N{POUND SIGN} ::"])
def test_whoever_holds_nothing_is_sent_every_region(line, people, held):
    page = Page(people[1])
    page.held = held
    assert page.refresh() == set(page.regions)


def test_a_row_of_the_book_is_rendered_once(line, people, monkeypatch):
    work(line, "w", "A", section="wj", train="7")
    page, rendered = Page(people[1]), []
    monkeypatch.setattr(RuledRow, "flags", property(lambda it: rendered.append(it.row.seq) or []))
    entry = work(line, "j", "B", section="wj", train="7")
    page.refresh()
    assert rendered == [entry.seq]
    page.check()


def test_the_hand_over_at_a_robot_s_post_of_a_meeting_keeps_up(db):
    line = new_line("junction", kind="meeting")
    operator = new_person("operator", line, "signaller")
    work(line, "n", "sign_on", rights_on(line.pk, operator), acknowledged=True)
    place_robots(line, INSTRUCTOR, {"j": "answering"})
    page = Page(operator)
    work(line, "n", "stop_traffic", section="jn", reason="obstruction")
    page.check()
    assert "Traffic is stopped" in page.regions["j--duty"]


def test_a_fresh_start_in_the_middle_of_a_refresh_leaves_no_old_rows(line, people, monkeypatch):
    page, read = Page(new_person("english", is_admin=True)), BookMarks.of
    work(line, "j", "remark", text="Of the old run.")

    def start_afresh_first(*place):
        monkeypatch.undo()
        assert Api(bearer()).post("/lines/line/fresh-start/", {"time": "06:00"}).status_code < 300
        return read(*place)

    monkeypatch.setattr(BookMarks, "of", start_afresh_first)
    page.refresh()
    page.check()
