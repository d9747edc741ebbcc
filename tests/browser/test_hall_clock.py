"""The organiser follows and serves a clock, and an operator asks for a stop from a phone."""

from playwright.sync_api import expect

from blockbook.hall_clocks.following import note
from blockbook.hall_clocks.models import FollowedClock
from tests.hall_clocks.conftest import port  # noqa: F401
from tests.hall_clocks.hall import Hall, packet
from tests.railway import new_line, new_person


def ask_for_a_stop(phone, reason):
    phone.tap("Ask to stop the clock")
    phone.page.locator("#clock-reason").press_sequentially(reason)
    phone.page.keyboard.press("Enter")
    expect(phone.page.get_by_role("button", name="You have asked")).to_be_visible()


def test_from_the_lines_own_clock_to_the_halls_and_back(browse, port):  # noqa: F811
    line, hall = new_line(), Hall(None)
    boss = browse(new_person("boss", is_admin=True), "/lines/line/")
    boss.page.get_by_role("link", name="The hall's clock").click()
    phone = browse(new_person("ann", line, "signaller"), "/lines/line/posts/p1/", phone=True)
    phone.sees("own clock")
    phone.tap("Ask to stop the clock")
    phone.tap("Close", "#clock-dialog")
    ask_for_a_stop(phone, "Wagon 3 is off - again")
    boss.sees("Wagon 3 is off - again")
    boss.tap("Dismiss")
    ask_for_a_stop(phone, "Derailed")
    boss.sees("Derailed")
    boss.tap("Stop the clock", "#alarm")
    phone.sees("paused")

    boss.tap("Serve MRClock")
    boss.sees("goes out as")
    boss.tap("Stop serving")
    boss.sees("Nothing is sent.")
    boss.tap("Follow this clock")
    phone.sees("not heard yet")
    hall.keeper.round()
    hall.sends(packet("09:00:00", speed=64, name="Große Halle Nord"))
    phone.sees("Große Halle Nord")
    phone.sees("×64")
    note(FollowedClock.objects.get(), lost=True)
    phone.sees("clock lost")
    assert phone.fits_its_screen()
    assert browse(
        new_person("max", line, "supervisor"), boss.page.url, phone=True
    ).fits_its_screen()
    hall.sends(packet("06:00:00", name="Große Halle Nord"))
    hall.keeper.close()
    boss.sees("Start afresh at 06:00")
    boss.tap("Stop following")
    phone.sees("own clock")
