from playwright.sync_api import expect

from tests.inquiry.trains import run
from tests.railway import new_line, new_person


def test_the_slider_moves_the_line_by_key_and_by_touch(browse):
    line = new_line("telephone")
    run(line, "3020", "2025-03-19T08:00+01:00", 6)
    viewer = new_person("viewer", line, "viewer")
    page = browse(viewer, "/lines/line/journal/6/", phone=True).page
    drawn, slider = page.locator("#entry-moment > section").first, page.get_by_role("slider")
    expect(page.locator("#slider-show")).to_be_hidden()
    expect(drawn).not_to_contain_text("3020")
    for _ in range(3):
        slider.press("ArrowLeft")
    expect(page.locator("h1")).to_have_text("Entry 3 · 08:01")
    expect(drawn).to_contain_text("3020")
    slider.tap(position={"x": 3, "y": 20})
    page.wait_for_url("**/journal/1/")
    expect(page.locator(".moment-says")).to_contain_text("May train 3020 come")
