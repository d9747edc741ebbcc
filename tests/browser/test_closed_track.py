"""Two desks work a closed track, starting from what has happened."""

import re

from playwright.sync_api import expect

from blockbook.journal.state import snapshot_of
from interlock import at_rest
from tests.railway import new_line, new_person


def desks(browse, name):
    line, person = new_line(name), new_person("instructor", is_admin=True)
    opened = (browse(person, f"/lines/line/posts/{p}/", phone=p == "p2") for p in ("p1", "p2"))
    return line, *(desk.live() for desk in opened)


def test_a_failed_train_from_the_first_word_to_the_next_ordinary_train(browse):
    _line, one, two = desks(browse, "telephone")
    one.offer("1")
    two.tap("Accept train", ".lane")
    one.tap("Announce the train", ".lane")
    two.tap("Acknowledge C", ".lane")
    one.sees("Train 1 is under way")
    one.tap("The train has failed")
    two.tap("Agree to close the track", ".lane")
    two.sees("Post 1 is in charge. Why: a train has failed. Inside: 1.")
    one.tap("Send help")
    one.fill_in(Train="H1", Yes=True)
    two.sees("Inside: 1, H1.")
    expect(two.page.locator("svg.track [data-closure=closed]")).to_have_count(1)
    assert two.fits_its_screen()
    one.tap(re.compile("It is back.* 1"))
    one.tap(re.compile("It is back.*H1"))
    one.tap("The track is clear: reopen it")
    two.tap("Agree: the track is clear", ".lane")
    one.offer("1")
    two.sees("Post 1 has offered train 1.")


def test_a_shunt_out_and_back_takes_five_presses(browse):
    line, one, two = desks(browse, "coupled")
    one.tap("Shunt into the section")
    two.tap("Agree to close the track", ".lane")
    one.tap("Let the shunt in")
    one.tap("The shunt is back and the track is clear")
    two.tap("Agree: the track is clear", ".lane")
    one.ready("Offer train")
    line.refresh_from_db()
    assert (line.seq, snapshot_of(line).state) == (6, at_rest(line.layout))


def test_a_train_takes_the_wrong_line_on_an_order(browse):
    _line, one, two = desks(browse, "telephone-double")
    one.tap("Send a works train", "#p1--s--p2")
    one.fill_in(Why="Renewing a rail.")
    two.tap("Agree to close the track", ".lane:has-text('Agree')")
    one.page.locator("#p1--s--p1 .train-number").fill("7")
    one.tap("Offer by the wrong line")
    two.sees("By the wrong line.", ".book")
    two.tap("Accept train", "#p2--s--p1")
    one.tap("Hand the driver an E.S. 422")
    two.sees("The driver of train 7 holds an E.S. 422 from Post 1.")
