from datetime import timedelta

from playwright.sync_api import expect

from blockbook.journal.verification import verify
from blockbook.lines.clock import line_clock
from tests.browser.desk import COUNT_TONES
from tests.railway import Cast, new_line

BELL_PITCH = 1046


def test_two_signallers_work_train_3020_by_keyboard(browse):
    line = new_line(kind="live")
    cast = Cast.on(line)
    one = browse(cast.signaller_1, "/lines/line/posts/p1/", script=COUNT_TONES)
    two = browse(cast.signaller_2, "/lines/line/posts/p2/")
    one.take("Sign on at Post 1")
    two.take("Sign on at Post 2")

    one.offer("3020")
    two.ready("Accept train")
    two.page.get_by_label("Time").fill(f"{line_clock(line) - timedelta(minutes=3):%H.%M}")
    two.take("Accept train")
    one.sees("The clocks disagree")
    one.sees("clocks disagree", ".book")

    one.other_operation("Open the block signal")
    one.sees("without a release from Post 2 the block signal is locked. Due at Post 2", "dialog")
    one.sees("A.R.S. II-V art. 405.1", "dialog")
    one.page.keyboard.press("Escape")

    two.take("Send the release")
    one.has_windows(receiver="white", sender="white")
    one.take("Open the block signal", "Train enters", "Close the block signal", "Block behind")
    one.take("Announce the train")
    two.has_windows(sender="red", control="red")
    two.take("Acknowledge C", "Open the end signal", "Train arrives complete")
    two.confirm()
    two.take("Close the end signal", "Work the trip lock", "Block the control window")
    one.page.evaluate("tones.length = 0")
    two.take("Report the train out")
    one.take("Acknowledge D")
    assert one.page.evaluate("tones").count(BELL_PITCH) == 3

    one.has_book("sign_on", "A", "B", "Dz")
    two.has_book("sign_on", "A", "B", "D")
    master = browse(cast.supervisor, "/lines/line/posts/p1/")
    master.tap("Clocks corrected", ".alert")
    master.fill_in()
    expect(two.page.locator(".alert")).to_have_count(0)
    assert line.entries.filter(outcome="refused").get().op == "open_block_signal"
    assert verify(line.pk).seq == 20


def test_a_newcomer_works_both_ends_with_the_instrument_steps_in_one_go(browse):
    line = new_line()
    both = browse(Cast.on(line).administrator, "/")
    both.page.get_by_role("link", name="Work both ends").click()
    both.live().page.get_by_label("Menu").click()
    both.page.get_by_label("in one go").check()
    both.page.reload()
    both.offer("3020")
    both.take("Send the release", "Open the block signal", "Train enters", "Acknowledge C")
    both.take("Open the end signal", "Train arrives complete")
    both.confirm()
    both.take("Acknowledge D")
    both.ready("Offer train")
    assert line.entries.filter(train="3020", outcome="accepted").count() == 16
