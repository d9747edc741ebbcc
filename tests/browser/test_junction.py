"""A post of four sections with a frame, where several things are due at once."""

import pytest
from playwright.sync_api import expect

from tests.railway import description, new_line, new_person, work

SIZES = {"laptop": (1366, 768), "phone": (390, 844)}


@pytest.fixture
def line(site):
    posts = description("junction")["posts"]
    posts[0]["levers"] = description("frame")["posts"][0]["levers"]
    return new_line("junction", posts=posts)


@pytest.fixture
def open_desk(line, browse):
    def open_at(size="laptop"):
        person = new_person("admin", is_admin=True)
        desk = browse(person, "/lines/line/posts/j/", phone=size == "phone")
        desk.page.set_viewport_size(dict(zip(("width", "height"), SIZES[size], strict=True)))
        return desk.live()

    return open_at


def do(line, section, train, *steps):
    for words in steps:
        post, op = words.split()
        assert not work(line, post, op, section=section, train=train).record.refused


def last(line):
    return line.entries.latest("seq").op


@pytest.mark.parametrize("size", SIZES)
def test_all_that_is_due_stays_in_view_with_the_clock_and_the_stop(line, open_desk, size):
    do(line, "wj", "101", "w A", "j B", "w C", "j Cz")
    do(line, "jo", "202", "o A")
    do(line, "jo", "303", "j A", "o X")
    do(line, "jn", "404", "n A")
    do(line, "jz", "505", "z A", "j B", "z C")
    desk = open_desk(size)
    page = desk.page
    for y in (0, 10_000):
        page.evaluate("y => scrollTo(0, y)", y)
        for part in (
            *page.locator(".due-item").all(),
            *page.locator("#clock, [data-stop-all]").all(),
        ):
            expect(part).to_be_in_viewport(ratio=1)
    assert sorted(page.locator(".due-item b").all_inner_texts()) == [
        "101",
        "202",
        "303",
        "404",
        "505",
    ]
    assert page.title().startswith("(4) ")
    assert desk.fits_its_screen()
    desk.sees("Oostham has refused train 303.")
    desk.sees("Nobody is on duty at Zuidhoek")
    page.locator(".due-item", has_text="505").click()
    expect(desk.ready("Acknowledge C")).to_be_in_viewport()
    desk.tap("Stop all traffic")
    expect(page.locator("[data-alarm]")).to_have_count(4)


def test_no_run_of_enters_reports_a_train_out_and_its_own_key_asks_once(line, open_desk):
    do(line, "wj", "7", "w A", "j B", "w C")
    desk = open_desk()
    keys = desk.page.keyboard
    desk.take("Acknowledge C")
    report = desk.ready("Report it out")
    desk.sees("Train 7 is still running")
    for place in (desk.page.locator(".watch"), desk.page.locator(".own-time input").first, report):
        place.focus()
        for _press in range(3):
            keys.press("Enter")
    desk.sees("This step reports what you have seen")
    keys.press("-")
    desk.sees("over 160 km/h", "dialog")
    for key in ("-", "Enter", "Enter"):
        keys.press(key)
    desk.ready("Report it out")
    assert last(line) == "Cz"
    desk.take("Report it out")
    desk.confirm()
    assert last(line) == "D"


def test_a_key_first_brings_a_step_into_view(line, open_desk):
    do(line, "jz", "7", "z A")
    desk = open_desk()
    button = desk.ready("Accept train")
    desk.page.set_viewport_size({"width": 700, "height": 600})
    expect(button).not_to_be_in_viewport()
    desk.page.keyboard.press("+")
    expect(button).to_be_in_viewport()
    assert last(line) == "A"
    desk.take("Accept train")
    desk.sees("Withdraw the acceptance", ".lane")


def test_one_press_too_many_does_not_accept_a_second_train(line, open_desk):
    do(line, "wj", "1", "w A")
    do(line, "jz", "2", "z A")
    desk = open_desk()
    desk.take("Accept train")
    desk.sees("Withdraw the acceptance", ".lane")
    desk.page.keyboard.press("+")
    desk.page.keyboard.press("Enter")
    expect(desk.ready("Accept train")).to_contain_text("2")
    assert line.entries.filter(op="B").count() == 1


def test_a_form_shows_only_the_fields_that_go_with_its_choice(open_desk):
    desk = open_desk()
    desk.page.get_by_text("Messages, orders and the safety book").click()
    desk.tap("Issue a written order", ".box")
    dialog = desk.page.locator("dialog")
    signal, stretch = dialog.locator("[name=signal]"), dialog.locator("[name=stretch]")
    dialog.get_by_label("E.S. 378").check()
    expect(stretch).to_be_visible()
    expect(signal).to_be_hidden()
    dialog.get_by_label("E.S. 422: pass").check()
    expect(signal).to_be_visible()
    expect(stretch).to_be_hidden()


def test_a_second_tap_does_not_fall_on_the_yes_of_a_question(line, open_desk):
    do(line, "wj", "101", "w A", "j B", "w C", "j Cz")
    desk = open_desk("phone")
    report = desk.page.locator(".main", has_text="101")
    for y in range(150, 600, 50):
        report.evaluate("(b, y) => scrollBy(0, b.getBoundingClientRect().top - y)", y)
        pressed = report.bounding_box()
        report.dispatch_event("click")
        yes = desk.page.get_by_role("button", name="Yes, I have seen it").bounding_box()
        assert (
            yes["y"] >= pressed["y"] + pressed["height"] or yes["y"] + yes["height"] <= pressed["y"]
        )
        desk.tap("No, enter nothing", "dialog")
    assert last(line) == "Cz"


def test_a_key_takes_the_step_of_the_stop_that_was_chosen_and_no_other(line, open_desk):
    do(line, "wj", "101", "j A", "w B")
    work(line, "n", "stop_traffic", section="jn", reason="other")
    desk = open_desk()
    desk.page.locator(".due-item", has_text="Confirm").click()
    desk.page.keyboard.press("-")
    expect(desk.page.locator(".due-item", has_text="Confirm")).to_have_count(0)
    desk.page.keyboard.press("-")
    desk.page.locator("details.others summary").first.focus()
    desk.page.keyboard.press("-")
    desk.ready("Announce the train")
    assert last(line) == "confirm_clear"


def test_a_call_leaves_the_focus_in_the_field_that_was_chosen(line, open_desk):
    desk = open_desk()
    field = desk.page.locator("[data-section=wj] .train-number")
    field.click()
    do(line, "jz", "5", "z A")
    desk.sees("Accept train")
    desk.page.keyboard.type("X12")
    expect(field).to_have_value("X12")
    assert last(line) == "A"


def test_the_focus_does_not_pass_from_one_offer_to_another(line, open_desk):
    do(line, "wj", "101", "w A")
    desk = open_desk()
    desk.ready("Accept train")
    do(line, "jz", "9", "z A")
    do(line, "wj", "101", "w cancel", "j cancel_ack")
    expect(desk.page.locator("[data-section=wj] .train-number")).to_be_focused()


def test_the_stop_works_behind_an_open_form_and_its_steps_stay_in_view(line, open_desk):
    do(line, "wj", "101", "w A", "j B", "w C", "j Cz")
    desk = open_desk("phone")
    page = desk.page
    page.locator(".main", has_text="101").click()
    desk.sees("really here")
    stop = page.locator("[data-stop-all]").bounding_box()
    page.touchscreen.tap(stop["x"] + 20, stop["y"] + 20)
    expect(page.locator(".alarm")).to_have_count(4)
    page.locator(".due-item", has_text="Oostham").click()
    banners = page.locator(".banners").bounding_box()
    step = page.locator("[data-section=jo] .stopped .primary").bounding_box()
    assert banners["height"] < 200
    assert (
        banners["y"] + banners["height"] < step["y"] < page.locator(".due-bar").bounding_box()["y"]
    )


def test_the_stop_key_says_so_on_a_page_that_cannot_stop(line, open_desk):
    desk = open_desk()
    desk.page.goto(desk.page.url.replace("posts/j/", "timetable/"))
    desk.page.keyboard.press("Alt+s")
    desk.sees("Traffic is not stopped")


def test_a_failed_train_stays_in_the_bar(line, open_desk):
    do(line, "wj", "101", "w A", "j B", "w C", "j Cz")
    work(line, "w", "close_track", section="wj", purpose="failed_train")
    work(line, "j", "agree_closing", section="wj")
    expect(open_desk().page.locator(".due-item b")).to_have_text("101")
