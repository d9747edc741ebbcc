from playwright.sync_api import expect

from tests.railway import Cast, new_line


def test_the_exchange_of_art_103_between_a_desk_and_the_officers_phone(browse):
    cast = Cast.on(new_line("frame", kind="live"))
    desk = browse(cast.signaller_1, "/lines/line/posts/p1/")
    officer = browse(cast.officer, "/lines/line/posts/p1/officer/", phone=True)
    desk.take("Sign on")

    officer.tap("Open works")
    officer.page.get_by_label("Work", exact=True).select_option("103")
    officer.page.locator("dialog [name=lever]").select_option("25")
    officer.sees("Lever 25, 29, 30: collar.", "dialog")
    officer.fill_in(Remark="renewing the rodding")
    desk.take("Acknowledge the works")
    desk.sees("Ask for signal lever 29")
    desk.tap("Lever 29, signal")
    desk.sees("The works on 25 have not released lever 29 (collar).")

    desk.tap("Ask for signal lever 29")
    desk.fill_in(Train="3020", Number="5")
    officer.sees("Set points 25 normal for train 3020.", ".message")
    expect(officer.page.locator(".message .asked")).to_contain_text("25 normal")
    assert officer.fits_its_screen()
    officer.tap("I have set points 25 normal. Release signal lever 29.")
    desk.take("Pull lever 29")
    expect(officer.page.locator("[data-lever='29']")).to_contain_text("reverse")
    desk.take("Put lever 29 back", "Report the lever restored")
    officer.tap("Understood. Signal lever 29 is back at normal")

    desk.sees("Ask for signal lever 29")
    officer.tap("Close the works")
    officer.fill_in()
    expect(desk.page.locator(".works, .protected")).to_have_count(0)
