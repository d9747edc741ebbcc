"""What keeps a signaller from entering something that they did not mean."""

import pytest
from playwright.sync_api import expect

from tests.railway import Cast, new_line, new_person, work
from tests.rules.bench import TRAIN_7
from tests.scenario_words import typed_fields


@pytest.fixture
def line(site):
    return new_line()


@pytest.fixture
def desk(line, browse):
    person = Cast.on(line).administrator
    return lambda post, **options: browse(person, f"/lines/line/posts/{post}/", **options).live()


def entered(line):
    return list(line.entries.filter(seq__gt=0).order_by("seq").values_list("op", flat=True))


def test_a_double_click_makes_one_entry(line, desk):
    work(line, "p1", "A", train="7")
    two = desk("p2")
    box = two.ready("Accept train").bounding_box()
    two.page.mouse.click(box["x"] + 50, box["y"] + 30)
    two.ready("Send the release")
    two.page.mouse.down(click_count=2)
    two.page.mouse.up(click_count=2)
    two.ready("Send the release")
    assert entered(line) == ["A", "B"]


def test_a_key_held_down_takes_one_step(line, desk):
    work(line, "p1", "A", train="7")
    two = desk("p2")
    two.ready("Accept train")
    two.page.keyboard.down("+")
    two.ready("Send the release")
    two.page.keyboard.down("+")
    two.ready("Send the release")
    assert entered(line) == ["A", "B"]


def test_enter_after_typing_an_offer_does_not_accept_the_neighbours_train(line, desk):
    two = desk("p2")
    two.ready("Offer train")
    two.page.keyboard.type("3594")
    work(line, "p1", "A", train="3591")
    two.sees("Accept train", ".lane")
    two.page.keyboard.press("Enter")
    two.sees("nothing was entered")
    assert entered(line) == ["A"]
    two.ready("Accept train")
    two.page.keyboard.press("x")
    two.has_book("A", "X")


def test_a_desk_that_lost_its_connection_says_so_offers_nothing_and_catches_up(line, desk):
    work(line, "p1", "A", train="7")
    two = desk("p2")
    two.ready("Accept train")
    two.page.context.set_offline(True)
    two.sees("No connection.")
    work(line, "p1", "cancel", train="7")
    two.page.keyboard.press("+")
    two.page.context.set_offline(False)
    two.ready("Acknowledge cancellation")
    assert entered(line) == ["A", "cancel"]


def test_a_phone_that_slept_trusts_nothing_until_it_has_caught_up(line, desk):
    work(line, "p1", "A", train="7")
    two = desk("p2")
    two.ready("Accept train")
    link = two.page.evaluate("""() => {
        const now = Date.now;
        Date.now = () => now() + 30_000;
        document.querySelector(".main").click();
        return document.body.dataset.link;
    }""")
    assert link == "lost"
    two.ready("Accept train")
    assert entered(line) == ["A"]


def test_a_device_whose_clock_is_off_is_told(desk):
    expect(desk("p1").page.locator("#device-clock")).to_be_hidden()
    off = desk("p1", script="{ const now = Date.now; Date.now = () => now() + 90_000; }")
    off.sees("more than a minute off")


def test_one_tap_on_a_phone_stops_traffic_at_both_posts(line, desk):
    one, two = desk("p1", phone=True), desk("p2")
    one.tap("Stop traffic")
    two.sees("Traffic stopped", "#alarm")
    expect(two.page.locator("body")).to_have_attribute("data-sounding", "")
    one.tap("Give the reason or place")
    one.fill_in(obstruction=True, Kilometre="3,4", Remark="<b>tree</b> down")
    two.sees("obstruction, at km 3.4. <b>tree</b> down", ".stopped")
    assert one.fits_its_screen()

    one.tap("Confirm: only the trains on record")
    two.sees("confirms that nothing is in the section", ".book")
    two.tap("Confirm: only the trains on record")
    two.tap("Resume traffic", ".stopped")
    two.fill_in(Why_it_is_safe="tree removed")
    expect(two.page.locator("dialog[open]")).to_have_count(0)
    expect(one.page.locator(".alarm")).to_have_count(0)


def test_a_slip_is_struck_through_and_stays_readable(line, desk):
    work(line, "p1", "remark", text="wind from the west")
    one = desk("p1")
    one.tap("Correct this entry")
    one.tap("Correct the words", "dialog")
    one.fill_in(What_is_right="from the east")
    one.sees("wind from the west", ".book del")
    one.has_book("remark", "correction")


def test_whoever_takes_over_is_shown_the_train_under_way_and_must_tick_it(line, browse):
    work(line, "p1", "A", train="7")
    relief = browse(Cast.on(line).signaller_2, "/lines/line/posts/p2/")
    relief.sees("Train 7 is offered from Post 1 to Post 2.", ".sign-on")
    relief.take("Sign on")
    assert entered(line) == ["A"]
    relief.page.keyboard.press("Space")
    relief.take("Sign on")
    relief.sees("takes over Post 2, and acknowledges", ".book")


def test_an_enter_that_comes_before_the_servers_answer_takes_the_next_answer(site, browse):
    line = new_line("coupled")
    for words in TRAIN_7[:5]:
        post, op, *rest = words.split()
        work(line, post, op, **typed_fields(rest))
    desk = browse(new_person("admin", is_admin=True), "/lines/line/posts/p1/")
    desk.ready("Close")
    held = []
    desk.page.route(
        "**/*",
        lambda route: (
            held.append(route) if route.request.method == "POST" and not held else route.continue_()
        ),
    )
    desk.page.keyboard.press("Enter")
    desk.page.keyboard.press("Enter")
    desk.page.wait_for_timeout(100)
    held[0].continue_()
    desk.ready("Announce the train")
    assert line.entries.latest("seq").op == "block"
