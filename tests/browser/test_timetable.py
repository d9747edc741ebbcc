from playwright.sync_api import expect

from blockbook.journal.new_lines import open_line
from tests.railway import INSTRUCTOR, new_person
from tests.timetables.sheets import GRID, VALLEY, imported


def test_a_season_is_stored_and_one_of_its_days_is_changed(site, browse):
    line = open_line(VALLEY, INSTRUCTOR.actor)
    page = browse(new_person("planner", line, "supervisor"), "/lines/valley/timetable/").page

    def press(name):
        page.get_by_text(name, exact=True).click()

    sheet = {"name": "summer.csv", "mimeType": "text/csv", "buffer": GRID.encode()}
    page.get_by_label("Files").set_input_files(sheet)
    page.get_by_label("Date", exact=True).fill("2027-05-01")
    page.get_by_label("Up to and including").fill("2027-07-31")
    page.get_by_label("Sun", exact=True).check()
    press("Preview")
    expect(page.locator(".graph [data-train]")).to_have_count(3)
    press("Store this timetable")
    page.get_by_label("Sunday 9 May 2027").click()

    press("Add a train")
    page.get_by_label("Train", exact=True).fill("102")
    press("Another call")
    for row, post, time in ((0, "Cense", "9:00"), (6, "Aval", "9:20")):
        page.locator(".calls select").nth(row).select_option(label=post)
        page.get_by_label("Departure").nth(row).fill(time)
    press("Store this train")
    press("101")
    page.get_by_label("Minutes later").fill("7")
    press("Store this train")
    expect(page.locator("td").first).to_have_text("08:07")
    press("103")
    press("Cancel this train…")
    press("Take it off this day")
    with page.expect_download() as download:
        press("Download as a sheet")
    again = imported(download.value.path().read_bytes())
    assert [train.number for train in again.trains] == ["101", "102", "105"]

    press("Copy to other days")
    page.get_by_label("Up to and including").fill("2027-05-16")
    press("Preview")
    expect(page.get_by_text("It will replace the timetable of 16 May 2027.")).to_be_visible()
    press("Store this timetable")
    expect(page.locator(".kinds li")).to_contain_text(["on 11 days", "on 8 days"])
    page.get_by_label("Monday 10 May 2027").click()
    press("Remove…")
    press("Remove for good")
    expect(page.locator(".kinds li")).to_contain_text(["on 11 days", "on 7 days"])
