from playwright.sync_api import expect

from blockbook.lines.models import Line
from tests.meetings.layouts import xpln
from tests.railway import new_person


def test_one_file_gives_a_line_whose_halts_can_then_be_edited(browse):
    page = browse(new_person("administrator", is_admin=True), "/").page

    def press(name, within=page):
        within.get_by_role("button", name=name).click()

    def upload(raw):
        file = {"name": "Woods.ods", "mimeType": "application/octet-stream", "buffer": raw}
        page.get_by_label("Choose the file").set_input_files(file)

    page.get_by_role("link", name="From a meeting’s file").click()
    upload(b"PK\x03\x04")
    expect(page.locator("#fault")).to_contain_text("damaged")
    upload(xpln())
    totals = page.locator(".totals dd")
    expect(totals).to_have_text(["8", "0", "8", "5"])
    expect(page.locator("#outcome")).to_contain_text("left out: Hazel (Sp)")
    expect(page.get_by_label("Cedar")).to_be_disabled()
    press("Only where trains start or end")
    expect(totals).to_have_text(["7", "1", "7", "5"])
    press("All stations")
    page.get_by_role("checkbox", name="Damson").uncheck()
    page.get_by_role("checkbox", name="Birch").uncheck()
    page.get_by_label("Block system").select_option("telephone")
    expect(page.get_by_label("Three messages a train")).to_be_hidden()
    page.get_by_label("Block system").select_option("zugmeldung")
    page.get_by_label("Three messages a train").check()
    page.get_by_label("Time zone").fill("Mars")
    press("Create the line")
    expect(page.locator("#fault")).to_contain_text("not a time zone")
    page.get_by_label("Time zone").fill("Europe/Oslo")
    press("Create the line")
    expect(page.get_by_role("heading", name="What next?")).to_be_visible()
    line = Line.objects.get(pk="woods")
    assert (set(line.layout.halt_sections), line.timetables.count()) == ({"bi", "da"}, 1)
    worked = {(s.system, s.track, *s.options) for s in line.layout.sections.values()}
    assert worked == {("zugmeldung", "single", "departures"), ("zugmeldung", "double")}
    assert line.layout.kind == "meeting"

    page.get_by_role("link", name="Change the line").click()
    first, gorse = page.locator(".section-row").first, page.locator('[data-key="post/go"]')
    first.get_by_text("Halts and length").click()
    for name in ("Mill", "Mistake"):
        press("Add a halt", first)
        page.keyboard.type(name)
    press("Remove this halt", first.locator(".halt-row").last)
    press("Give it a desk", first.locator(".halt-row").first)
    gorse.locator("summary").click()
    press("Make it a halt", gorse)
    press("Save the change")
    expect(page.get_by_text("The line is changed.")).to_be_visible()
    places = {each.places for each in Line.objects.get().layout.sections.values()}
    assert places >= {("al", "bi"), ("bi", "mill", "ce"), ("ce", "da", "el"), ("el", "go", "ha")}
