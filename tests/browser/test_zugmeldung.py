from playwright.sync_api import expect

from blockbook.lines.models import Line
from tests.railway import new_line, new_person

TOP = "element => element.getBoundingClientRect().top + scrollY"


def german(browse, name):
    new_line(name)
    person = new_person("instructor", is_admin=True, language="de")
    return (browse(person, f"/lines/line/posts/p{n}/", phone=n == 2).live() for n in (1, 2))


def send(desk, label, train):
    desk.page.locator(".lane .train-number").focus()
    desk.ready(label)
    desk.page.keyboard.type(train)
    desk.page.keyboard.press("Enter")


def report_back(desk, within="body"):
    desk.tap("Zugschluss gesehen", within)
    desk.sees("wirklich schon", "dialog")
    desk.confirm("Ja")


def test_a_train_takes_three_presses_and_a_refused_offer_waits_in_the_bar(browse):
    adorf, bheim = german(browse, "zugmeldung-short")
    send(adorf, "Zug anbieten", "101")
    bheim.tap("Zug annehmen", ".lane")
    report_back(bheim, ".lane")
    adorf.has_book("offer", "accept", "report_back")

    send(adorf, "Zug anbieten", "103")
    refuse = bheim.page.locator(".lane").get_by_role("button", name="weigern")
    stood = refuse.evaluate(TOP)
    bheim.tap("weigern", ".lane")
    bheim.sees("Jetzt Zug 103, ja", "#bar--due")
    # One tap too many on the refusal must not accept the train.
    now = bheim.page.locator(".put-off button")
    assert now.evaluate(TOP) + now.bounding_box()["height"] < stood
    send(bheim, "Zug anbieten", "104")
    adorf.tap("weigern", ".lane")
    assert bheim.fits_its_screen()
    bheim.sees("104", ".refused")
    bheim.tap("Jetzt Zug 103, ja", ".lane")
    adorf.sees("Jetzt Zug 103, ja.", ".book")


def test_on_double_track_a_train_is_only_reported_away_and_back(browse):
    adorf, bheim = german(browse, "zugmeldung-double")
    send(adorf, "abmelden", "101")
    report_back(bheim, '[id="p2--s--p2--lane"]')
    adorf.has_book("depart", "report_back")
    assert bheim.fits_its_screen()


def test_the_editor_shows_the_setting_only_where_it_fits(browse):
    new_line("zugmeldung")
    page = browse(new_person("administrator", is_admin=True), "/lines/line/").page
    page.get_by_role("link", name="Change the line").click()
    setting, track = (
        page.get_by_label("Departures are reported"),
        page.locator("[data-field=track]"),
    )
    expect(setting).to_be_checked()
    setting.uncheck()
    track.select_option("double")
    expect(setting).to_be_hidden()
    track.select_option("single")
    expect(setting).not_to_be_checked()
    page.get_by_role("button", name="Save the change").click()
    expect(page.get_by_text("The line is changed.")).to_be_visible()
    assert Line.objects.get().layout.sections["s"].options == {"departures": False}
