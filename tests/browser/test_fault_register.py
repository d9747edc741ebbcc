from playwright.sync_api import expect

from blockbook.journal.verification import verify
from tests.faults.cases import play
from tests.railway import Cast, new_line


def test_a_technician_on_a_phone_is_refused_and_then_records_the_repair(browse):
    line = new_line()
    play(line, "p1 report_fault part=control text=Stiff.", "p2 report_fault part=bell")
    page = browse(Cast.on(line).technician, "/lines/line/", phone=True).page
    page.get_by_role("link", name="Fault reports 2 open").click()
    page.get_by_label("Everything on this section").check()
    page.get_by_label("Work done").fill("New spring.\nBell wire joined.")
    page.get_by_role("button", name="Record the repair").click()
    expect(page.get_by_role("alert")).to_contain_text("Due at Post 2")
    expect(page.get_by_role("alert")).to_be_in_viewport()
    expect(page.get_by_label("Work done")).to_have_value("New spring.\nBell wire joined.")
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]

    play(line, "p2 understood")
    page.get_by_role("button", name="Record the repair").click()
    expect(page.get_by_text("Nothing waits for a repair.")).to_be_visible()
    page.get_by_label("Part").select_option("control")
    page.get_by_role("button", name="Show").click()
    expect(page.locator(".fault")).to_have_count(1)
    expect(page.locator(".fault")).to_contain_text("New spring.")
    assert verify(line.pk).seq == 5
