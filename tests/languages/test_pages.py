"""The pages in Dutch: no English is left, and no decimal comma gets into a drawing."""

import re
from html.parser import HTMLParser

import pytest

from blockbook.journal.new_lines import open_line
from blockbook.languages import catalogues
from blockbook.people.rights import Rights
from interlock import Actor, Role
from tests.languages.test_catalogues import SLOT, forms
from tests.railway import description, work

INSTRUCTOR = Rights(Actor("test", "Instructeur"), frozenset({Role.ADMINISTRATOR}))
READ_OUT = {"title", "aria-label", "alt", "placeholder"}
NUMBERS = {"x", "y", "x1", "x2", "y1", "y2", "cx", "cy", "r", "width", "height"}
NUMBERS |= {"transform", "viewbox", "value", "min", "max", "step"}
API_NAME = re.compile(r" \([a-z_]+\)$")  # the journal's filter gives it after an operation
NOT_PROSE = {"script", "code", "pre", "kbd"}

ANYWHERE = ["/", "/dashboard/", "/figures/", "/password/", "/new-line/", "/no-such-page/"]
ANYWHERE += ["/new-line/timetable/"]
ANYWHERE += [f"/hand-signals/{p}" for p in ("", "distances/", "head-and-tail/", "codes/")]
OF_A_LINE = ["", "dashboard/", "faults/", "journal/", "journal/2/", "journal/train/?train=3020"]
OF_A_LINE += ["figures/", "evidence/", "webhooks/", "people/", "tokens/", "qr-codes/", "training/"]
OF_A_LINE += ["hall-clock/"]
OF_A_LINE += ["fresh-start/"]
OF_A_LINE += ["training/report/", "edit/", "copy/", "timetable/"]
OF_A_POST = ["", "officer/", *(f"books/{b}/" for b in ("block", "es427", "es460", "orders"))]


def words(text):
    return set(re.findall(r"[^\W\d_]{2,}", text.lower()))


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts, self.commas, self.skipping = [], [], 0
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.skipping += tag in NOT_PROSE
        for name, value in attributes:
            if value and name in READ_OUT:
                self.texts.append(value)
            if value and (name in NUMBERS or name.startswith("data-")):
                self.commas += re.findall(r"^[^\[{]*\d,\d.*", value)

    def handle_endtag(self, tag):
        self.skipping -= tag in NOT_PROSE

    def handle_data(self, data):
        if not self.skipping:
            self.texts.append(API_NAME.sub("", data))


@pytest.fixture(scope="module")
def english():
    """The words that the English texts have, and the Dutch ones have not."""
    messages = [message for message in catalogues.read("nl") if message.id]
    ours, theirs = (
        words(SLOT.sub(" ", " ".join(form for m in messages for form in forms(getattr(m, side)))))
        for side in ("id", "string")
    )
    return ours - theirs - {"do"}  # Django abbreviates donderdag to this.


def in_dutch(name, id="line"):
    """A line whose own names are not English, so that all English on a page is the product's."""
    posts = description(name)["posts"]
    named = [post | {"name": f"Halte {number}"} for number, post in enumerate(posts, 1)]
    changes = {"id": id, "kind": "training", "name": "Proeflijn", "posts": named}
    return open_line(description(name) | changes, INSTRUCTOR.actor)


def faults_in(reader, paths, english):
    reader.post("/language/", {"language": "nl"})
    found = {}
    for path in paths:
        response = reader.get(path)
        assert response.status_code == (404 if "no-such" in path else 200), path
        page = Page(response.text)
        if left := [text.strip() for text in page.texts if words(text) & english] + page.commas:
            found[path] = sorted(set(left))
    return found


def test_english_and_commas_would_be_noticed(english):
    page = Page('<p title="Open the block signal">Bloksein<code>the</code><circle cx="1,5"/>')
    assert [text for text in page.texts if words(text) & english] == ["Open the block signal"]
    assert page.commas == ["1,5"]


def test_the_main_pages(reader, english):
    line = in_dutch("coupled")
    in_dutch("telephone", id="tweede")  # with one line, "/" leads straight to it
    for post, op in (("p1", "A"), ("p1", "A"), ("p2", "B")):
        work(line, post, op, INSTRUCTOR, train="3020")
    assert work(line, "p1", "report_fault", INSTRUCTOR, part="bell").outcome == "accepted"
    assert work(line, "p1", "stop_traffic", INSTRUCTOR, reason="obstruction").outcome == "accepted"
    paths = ANYWHERE + [f"/lines/line/{path}" for path in OF_A_LINE]
    paths += [f"/lines/line/posts/p1/{path}" for path in OF_A_POST]
    assert faults_in(reader, paths, english) == {}


@pytest.mark.parametrize("name", ["telephone-double", "station", "ns-3-bridge"])
def test_the_desks_of_the_other_systems(reader, english, name):
    desks = [f"/lines/line/posts/{post}/" for post in in_dutch(name).layout.posts]
    assert faults_in(reader, desks[:2], english) == {}


def test_the_flags_of_an_entry(reader, english):
    line = in_dutch("telephone")
    work(line, "p1", "A", INSTRUCTOR, train="3020")
    work(line, "p2", "B", INSTRUCTOR, train="3020")
    work(line, "p1", "stop_traffic", INSTRUCTOR, reason="obstruction")
    entry = work(line, "p1", "C", INSTRUCTOR, train="3020")
    assert "entered_during_stop" in entry.record.event.flags
    assert faults_in(reader, [f"/lines/line/journal/{entry.seq}/"], english) == {}
