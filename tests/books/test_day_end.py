from datetime import date, datetime

import pytest

from blockbook.books.closings import waiting_pages
from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import Broken, rebuild, verify
from blockbook.people.rights import rights_on
from tests.printing.files import pages
from tests.railway import Cast, new_line, work

DAY = "2026-06-01"
DESK = "/lines/live/posts/p1/"
CLOSE, PAGE = f"{DESK}close-day/", f"{DESK}books/block/?date={DAY}"


class Evening:
    """A signaller is on duty at post 1 of a live line, whose clock the test sets."""

    def __init__(self, client, monkeypatch):
        self.client, self.monkeypatch = client, monkeypatch
        self.at(f"{DAY}T22:00")
        self.line = new_line("telephone", id="live", kind="live")
        self.cast = Cast.on(self.line)
        self.enter("sign_on")
        client.force_login(self.cast.signaller_1)

    def at(self, time):
        now = datetime.fromisoformat(f"{time}+02:00")
        self.monkeypatch.setattr("django.utils.timezone.now", lambda: now)

    def enter(self, op, who="signaller_1", **fields):
        entry = work(self.line, "p1", op, rights_on("live", getattr(self.cast, who)), **fields)
        assert not entry.record.refused
        return entry

    def dialog(self, **typed):
        shown = self.client.get(CLOSE).context
        end = shown["end"]
        return {"date": shown["day"], "seen": end.seen, "opened": end.snapshot.seq, **typed}

    def close(self, **typed):
        assert self.client.post(CLOSE, self.dialog(**typed)).status_code == 204

    def reads(self, path):
        return " ".join(self.client.get(path).text.split())

    @property
    def ops(self):
        return list(
            self.line.entries.filter(seq__gt=1).order_by("seq").values_list("op", flat=True)
        )

    @property
    def on_duty(self):
        self.line.refresh_from_db()
        return snapshot_of(self.line).state.posts["p1"].on_duty

    @property
    def waiting(self):
        self.line.refresh_from_db()
        return {day.isoformat(): posts for day, posts in waiting_pages(self.line).items()}


@pytest.fixture
def evening(db, client, monkeypatch):
    return Evening(client, monkeypatch)


def test_one_press_closes_signs_off_and_says_whom_to_ask(evening):
    evening.enter("A", train="7")
    assert "Train 7 is offered" in evening.reads(CLOSE)
    evening.close(text="<b>Lamps</b> out.")
    assert (evening.ops, evening.on_duty) == (["A", "close_day", "sign_off"], None)
    desk = evening.reads(DESK)
    assert "To have it countersigned, ask: Supervisor." in desk
    assert "Read and countersign" not in desk
    assert "after the close" not in desk
    assert "&lt;b&gt;Lamps" in evening.reads(PAGE)
    assert "Still open:" in pages(evening.client.get(f"{PAGE}&format=pdf"))[0]


@pytest.mark.parametrize("typed", [{}, {"stays": "on"}, {"text": "Fog."}])
def test_a_double_press_closes_once(evening, typed):
    sent = evening.dialog(**typed)
    assert [evening.client.post(CLOSE, sent).status_code for _ in range(2)] == [204, 204]
    assert evening.ops.count("close_day") == 1


def test_a_day_is_closed_again_only_after_a_new_entry(evening):
    evening.close(stays="on")
    assert evening.on_duty
    assert "is closed already" in evening.reads(CLOSE)
    evening.close(stays="on")
    evening.enter("remark", text="A late call.")
    assert "1 entry was made after the close." in evening.reads(DESK)
    evening.close(stays="on")
    evening.close()
    assert evening.ops == ["close_day", "remark", "close_day", "sign_off"]


def test_a_change_behind_the_dialog_is_shown_before_the_day_is_closed(evening):
    sent = evening.dialog()
    evening.enter("A", train="7")
    answer = evening.client.post(CLOSE, sent)
    assert (answer.status_code, evening.ops) == (412, ["A"])
    assert "Train 7 is offered" in answer.text
    assert evening.client.post(CLOSE, sent | {"seen": ""}).status_code == 204


def test_just_after_midnight_it_is_yesterday_that_is_closed(evening):
    evening.at("2026-06-02T00:10")
    evening.close()
    assert evening.waiting == {DAY: ["p1"]}
    assert "The page of Monday 1 June is closed." in evening.reads(DESK)
    assert "closes the day of 2026-06-01" in evening.reads(PAGE)
    assert "closes the day of 2026-06-01" in pages(evening.client.get(f"{PAGE}&format=pdf"))[0]
    evening.at("2026-06-02T09:00")
    assert "is closed." not in evening.reads(DESK)


def test_by_day_a_forgotten_yesterday_is_offered_but_not_chosen(evening):
    evening.at("2026-06-02T09:00")
    shown = evening.client.get(CLOSE).context
    assert (shown["days"], shown["day"]) == ([date(2026, 6, 1), date(2026, 6, 2)], date(2026, 6, 2))
    outlook = evening.client.get(CLOSE, evening.dialog(date=DAY, stays="on", foresee=1)).text
    assert outlook == "This closes the page of Monday 1 June. You stay on duty."


def test_a_page_waits_until_a_signature_covers_its_latest_close(evening):
    before = evening.enter("countersign", "supervisor", date=DAY)
    evening.close(stays="on")
    evening.enter("countersign", "supervisor", date=DAY, up_to=before.seq)
    evening.enter("countersign", "supervisor", date=DAY, book="orders")
    evening.client.force_login(evening.cast.supervisor)
    assert "Read and countersign" in evening.reads(DESK)
    assert PAGE in evening.reads("/lines/live/")
    evening.client.post(PAGE, evening.client.get(PAGE).context["signing"].initial)
    assert "Countersigned by Supervisor." in evening.reads(DESK)
    assert "wait for a countersignature" not in evening.reads("/lines/live/")
    again = evening.enter("close_day")
    assert evening.waiting == {DAY: ["p1"]}
    evening.enter("correction", entry=again.seq, text="Pressed by mistake.")
    assert evening.waiting == {}


def test_a_supervisor_closes_for_a_post_and_relieves_nobody(evening):
    evening.client.force_login(evening.cast.supervisor)
    evening.close()
    assert (evening.ops, evening.on_duty.name) == (["close_day"], "Signaller 1")


def test_what_cannot_be_entered_is_explained(evening):
    assert evening.client.post(CLOSE, evening.dialog(date="soon")).status_code == 400
    assert "lies ahead" in evening.client.post(CLOSE, evening.dialog(date="2026-06-02")).text
    assert evening.on_duty
    evening.client.force_login(evening.cast.signaller_2)
    assert "Close the day" not in evening.reads(DESK)
    assert evening.client.post(CLOSE, evening.dialog()).status_code == 403


def test_verify_finds_a_close_moved_to_another_day(evening):
    evening.close()
    evening.line.closings.update(day="2026-06-02")
    with pytest.raises(Broken, match="closed days"):
        verify("live")
    rebuild("live")
    verify("live")
