from playwright.sync_api import expect

from tests.railway import new_person
from tests.supervision.lines import do, line_of, send
from tests.timetables.planning import at, pause_at, store, train


def test_enter_offers_the_planned_train_but_never_by_habit(site, browse):
    line = line_of("ab", "bc")
    others = train("2", "c 10:00", "b 10:10"), train("9", "b 11:00", "a 11:10")
    store(line, train("1", "b 10:00", "a 10:10"), train("3", "b 10:30", "a 10:40"), *others)
    pause_at(line, "10:10")
    send(line, "1", "b", "a", at("10:00"))
    do(line, "a", "D", section="ab", train="1", complete=True)
    desk = browse(new_person("admin", is_admin=True), "/lines/line/posts/b/").live()
    page = desk.page

    def last():
        return line.entries.values_list("op", "train").latest("seq")

    page.locator("[name=neighbour][value=a]").click()
    desk.take("Acknowledge D", "Offer train")
    page.keyboard.press("Enter")
    expect(page.locator(".next-train:visible strong")).to_have_text(["3", "9"])
    assert last() == ("Dz", "1")

    store(line, *others)
    expect(page.locator("[data-planned='9']")).to_be_visible()
    page.keyboard.press("ArrowDown")
    desk.take("Offer train")
    desk.sees("Cancel train")
    assert last() == ("A", "9")
