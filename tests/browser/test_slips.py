"""The pencil leads from a wrong entry to the step that puts it right."""

from playwright.sync_api import expect

from tests.railway import new_line, new_person, work


def desks(browse, name, *steps):
    line = new_line(name)
    for words in steps:
        post, op = words.split()
        assert not work(line, post, op, train="7", complete=True).record.refused
    person = new_person("instructor", is_admin=True)
    return [browse(person, f"/lines/line/posts/{p}/", phone=p == "p2").live() for p in ("p1", "p2")]


def pencil(desk, op):
    desk.tap("Correct this entry", f".book tr[data-op={op}]")
    desk.sees("What is wrong with this entry?")


def test_a_d_that_is_untrue_stops_traffic_at_both_posts(browse):
    one, two = desks(browse, "telephone", "p1 A", "p2 B", "p1 C", "p2 Cz", "p2 D")
    pencil(two, "D")
    two.sees("Train 7 has left the section complete", "dialog")
    assert two.fits_its_screen()
    two.tap("The train is not out", "dialog")
    two.fill_in(What_is_right="Pressed by mistake.")
    one.sees("Traffic stopped", "#alarm")
    one.sees("Pressed by mistake.", ".book")


def test_words_that_are_corrected_reach_the_other_post_and_stop_nothing(browse):
    one, two = desks(browse, "telephone", "p1 A", "p2 B", "p1 C", "p2 Cz", "p2 D")
    pencil(two, "D")
    two.tap("Correct the words", "dialog")
    two.fill_in(What_is_right="It was 08:07.")
    one.sees("in its words only: It was 08:07.", ".book")
    expect(one.page.locator("[data-alarm]")).to_have_count(0)


def test_an_acceptance_is_withdrawn_and_a_number_changed_from_the_pencil(browse):
    one, two = desks(browse, "telephone", "p1 A", "p2 B")
    pencil(one, "A")
    one.tap("Change a train's number", "dialog")
    one.fill_in(New_number="8")
    two.sees("Train 7 is now train 8.", ".book")
    pencil(two, "B")
    two.tap("Withdraw the acceptance", "dialog")
    two.fill_in()
    one.ready("Cancel train")


def test_an_order_stays_in_view_until_it_is_handed_back(browse):
    one, two = desks(browse, "tied-telephone", "p1 A", "p2 B")
    one.other_operation("Issue a written order", **{"E.S. 422: pass": True})
    two.sees("The driver of train 7 holds an E.S. 422 from Post 1.")
    expect(one.page.locator(".lane").get_by_role("button", name="Cancel train")).to_have_count(0)
    one.tap("The driver has handed the E.S. 422 back", ".lane")
    one.fill_in()
    expect(one.page.locator(".lane").get_by_role("button", name="Cancel train")).to_have_count(1)


def test_the_pencil_of_an_earlier_train_offers_no_step_for_the_present_one(browse):
    steps = ("p1 A", "p2 B", "p1 C", "p2 Cz", "p2 D", "p1 Dz", "p1 A", "p2 B")
    _one, two = desks(browse, "telephone", *steps)
    pencil(two, "B")
    two.sees("That train is no longer on record here", "dialog")
    expect(two.page.locator("dialog").get_by_role("button", name="Withdraw")).to_have_count(0)
