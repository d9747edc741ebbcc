"""An instructor runs the timetable again, while a trainee's desk is open."""

from playwright.sync_api import expect

from blockbook.training.clock import set_clock
from tests.railway import INSTRUCTOR, new_person
from tests.training.test_robots import minute, run, staffed, train


def test_setting_the_clock_back_leads_to_a_fresh_start_that_an_open_desk_shows(browse):
    line = staffed("telephone", train("7", p1=0, p2=7), train("8", p2=18, p1=27))
    run(-1, 0, 7, 17, 18)
    set_clock(line, INSTRUCTOR, time=minute(20), paused=True)
    master = browse(new_person("master", line, "supervisor"), "/lines/line/training/").live()
    trainee = browse(new_person("pupil", line, "signaller"), "/lines/line/posts/p1/", phone=True)
    trainee.tap("Take over this post")
    trainee.sees("On duty: Pupil")
    page = master.page
    master.tap("Go to just before the first train")
    master.sees("Train 8 is under way")
    page.get_by_role("link", name="Change nothing").click()
    master.tap("Go to just before the first train")
    page.get_by_role("button", name="Clear the line and start afresh").dblclick()
    master.sees("Run the clock")
    trainee.sees("Fresh start at 07:58, by Master.", ".banners")
    trainee.sees("07:58:00")
    trainee.sees("On duty: Pupil")
    assert trainee.fits_its_screen()
    assert line.fresh_starts.count() == 1

    page.goto("/lines/line/dashboard/")
    page.get_by_role("link", name="Run 1").click()
    master.sees("2 trains", "#day")
    page.get_by_role("link", name="Run 2").click()
    master.sees("0 trains", "#day")
    page.goto("/lines/line/posts/p1/books/block/")
    expect(page.locator(".book tbody tr")).to_have_count(1)
    page.get_by_role("link", name="Run 1").click()
    page.locator(".book-tabs").get_by_role("link", name="Train register").click()
    expect(page.locator("[data-train]")).to_have_count(2)

    page.goto("/lines/line/")
    page.get_by_role("link", name="Fresh start").click()
    expect(page.get_by_label("Time")).to_have_value("07:58")
    page.goto("/lines/line/fresh-start/?time=06:00&set_back=yes")
    page.get_by_role("button", name="Only set the clock").click()
    trainee.sees("06:00:00")
    assert line.fresh_starts.count() == 1
