"""A meeting's day, by links and buttons alone: from the first start to the second run."""

from django.utils.translation import gettext, override
from playwright.sync_api import expect

from blockbook.lines.models import Line
from blockbook.people.first_start import setup_code
from tests.meetings.layouts import xpln
from tests.railway import PASSWORD

MESSAGES = ("offer", "accept", "report_back")


def german(text):
    with override("de"):
        assert gettext(text) != text
        return gettext(text)


def press(who, words):
    who.page.locator("button, a").filter(has_text=words, visible=True).first.click()


def set_up(browse):
    organiser = browse(None, f"/setup/?code={setup_code()}")
    page = organiser.page
    page.set_viewport_size({"width": 1366, "height": 768})
    page.locator("[name=username]").fill("olga")
    for name in ("password1", "password2"):
        page.locator(f"[name={name}]").fill(PASSWORD)
    press(organiser, "Create the administrator")

    press(organiser, "From a meeting’s file")
    file = {"name": "Woods.ods", "mimeType": "application/octet-stream", "buffer": xpln()}
    page.get_by_label("Choose the file").set_input_files(file)
    page.get_by_label("Three messages a train").check()
    press(organiser, "Create the line")
    organiser.sees("What next?")
    return organiser


def join(browse, link, name, post):
    guest = browse(None, link, phone=True, locale="de-DE")
    guest.page.get_by_label(german("Your name")).fill(name)
    press(guest, post)
    guest.live().sees(f"[guest] {name}")
    return guest


def planned(guest):
    return guest.page.get_by_role("button", name="Zug anbieten 11", exact=True).first


def work_train_11(fir, elm):
    planned(fir).click()
    elm.tap("Zug annehmen")
    fir.sees("Zug 11, ja.", ".book")
    elm.tap("Zugschluss gesehen")
    elm.sees("wirklich schon", "dialog")
    elm.confirm("Ja")
    fir.sees("Zug 11 in Elm.", ".book")
    expect(planned(fir)).to_have_count(0)


def test_from_an_empty_installation_to_a_train_in_german_and_a_fresh_start(browse):
    organiser = set_up(browse)
    page = organiser.page
    press(organiser, "Show the join code")
    press(organiser, "Make a join code")
    organiser.sees("Show large, or print")
    code = Line.objects.get().join_code
    organiser.sees(code.grouped)
    fir, elm = join(browse, code.path(), "Anna", "Fir"), join(browse, code.path(), "Bert", "Elm")
    organiser.sees("2 of 8 held")

    press(organiser, "Set the clock")
    organiser.tap("Pause")
    organiser.sees("Run the clock")
    organiser.tap("Go to just before the first train")
    fir.sees("06:58")
    expect(fir.page.locator(".next-trains")).not_to_contain_text("verspätet")
    organiser.tap("Run the clock")
    work_train_11(fir, elm)
    entries = Line.objects.get().entries.filter(train="11").order_by("seq")
    assert [(e.op, e.record.operation.actor.name) for e in entries] == [
        ("offer", "[guest] Anna"),
        ("accept", "[guest] Bert"),
        ("report_back", "[guest] Bert"),
    ]
    assert (fir.fits_its_screen(), elm.fits_its_screen()) == (True, True)

    press(organiser, "Fresh start")
    press(organiser, "Clear the line and start afresh")
    expect(fir.page.locator("[data-fresh-start]")).to_contain_text("06:58")
    fir.has_book("fresh_start")
    organiser.tap("Run the clock")
    work_train_11(fir, elm)
    fir.has_book("fresh_start", *MESSAGES)

    page.locator(".bar-line").click()
    page.locator(".route li", has_text="Fir").get_by_role("link", name="Books").click()
    organiser.has_book("fresh_start", *MESSAGES)
    press(organiser, "Run 1")
    expect(page.locator(".book tr[data-op=fresh_start]")).to_have_count(0)
    organiser.sees("Train 11 is in Elm.", ".book")
    organiser.sees("[guest] Anna", ".book")
