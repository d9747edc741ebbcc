from playwright.sync_api import expect

from blockbook.people.rights import rights_on
from tests.railway import new_line, new_person, work


def test_a_signaller_closes_the_day_and_the_supervisor_signs_its_page(browse):
    line = new_line("telephone", kind="live")
    anna, master = new_person("anna", line, "signaller"), new_person("bert", line, "supervisor")
    work(line, "p1", "sign_on", rights_on(line.pk, anna))
    work(line, "p1", "A", rights_on(line.pk, anna), train="3020")
    desk = browse(anna, "/lines/line/posts/p1/", phone=True)
    desk.tap("Close the day")
    desk.sees("Train 3020 is offered", "dialog")
    desk.sees("You sign off.", "dialog")
    desk.page.locator("dialog").get_by_role("button", name="Close the day").dblclick()
    desk.sees("To have it countersigned, ask: Bert.")
    desk.sees("Nobody is on duty")
    assert desk.fits_its_screen()
    assert line.entries.filter(op="close_day").count() == 1

    office = browse(master, "/lines/line/").page
    office.locator(".to-sign").get_by_role("link", name="Post 1").click()
    office.get_by_role("button", name="Countersign this page").click()
    desk.sees("Countersigned by Bert.")

    desk.page.get_by_role("link", name="Open the page").click()
    desk.page.get_by_label("Books").get_by_role("link", name="Train register").click()
    row = desk.page.locator("tr[data-train='3020']")
    expect(row).to_contain_text("not yet answered")
    assert desk.fits_its_screen()
    row.locator(".at a").click()
    desk.sees("May train 3020 come")
