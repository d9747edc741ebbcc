import re

from playwright.sync_api import expect

from tests.railway import new_person
from tests.supervision.lines import do, line_of, send


def test_a_viewer_follows_a_train_along_the_line_and_into_the_journal(browse):
    line = line_of("ab", "bc")
    viewer = new_person("wall", line, "viewer")
    page = browse(viewer, "/lines/line/dashboard/").live().page
    overview = browse(viewer, "/dashboard/", phone=True).live()
    train = page.locator(".headcode")

    for start, end in ("ab", "bc"):
        work = {"section": start + end, "train": "3020"}
        for post, op, standing in (
            (start, "A", "offered"),
            (end, "B", "accepted"),
            (start, "C", "in the section"),
        ):
            do(line, post, op, **work)
            words = f"Train 3020 from {start.upper()} to {end.upper()}: {standing}"
            expect(train).to_have_accessible_name(words)
        expect(page.locator(f"[data-stretch={start}{end}] .headcode")).to_have_text("3020")
        if start == "a":
            expect(overview.page.locator(".headcode")).to_have_accessible_name(words)
        do(line, end, "Cz", **work)
        arrival = do(line, end, "D", complete=True, **work)
        do(line, start, "Dz", **work)
        expect(train).to_have_count(0)

    assert overview.fits_its_screen()
    points = page.locator("[data-train='3020'] circle")
    expect(points).to_have_count(4)
    points.last.click()
    expect(page).to_have_url(re.compile(f"/lines/line/journal/{arrival.seq}/$"))


def test_a_station_master_acknowledges_a_stop_and_resumes_traffic(browse):
    line = line_of("ab")
    send(line, "7", "a", "b")
    master = browse(new_person("master", line, "supervisor"), "/lines/line/dashboard/", phone=True)
    master.live()
    do(line, "b", "stop_traffic", reason="obstruction")
    master.sees("Traffic stopped", "#alarm")
    master.sees("Stopped: obstruction", "#diagram")
    assert master.fits_its_screen()

    master.tap("Acknowledge")
    master.sees("Acknowledged by Master")
    expect(master.page.locator(".alarm")).to_have_count(0)

    do(line, "a", "confirm_clear")
    master.sees("only the trains on record are in the section: B.")
    do(line, "b", "confirm_clear")
    expect(master.page.locator("#alerts .primary")).to_be_enabled()
    master.tap("Resume traffic")
    master.page.locator("dialog[open] [name=text]").fill("The tree is gone.")
    master.fill_in()
    master.sees("No alerts")
    assert line.entries.latest("seq").op == "resume_traffic"
