"""The stop gets through, or the page says loudly that it did not."""

import pytest
from playwright.sync_api import expect

from tests.browser.desk import COUNT_TONES, Signaller
from tests.railway import PASSWORD, Cast, new_line, work

DESK = "/lines/line/posts/p1/"
BELL_PITCH = 1046
COUNT_STREAMS = """
  window.streams = [];
  window.EventSource = class extends EventSource {
    constructor(address) { super(address); streams.push(this); }
  };
"""
SAFARI_14 = """
  window.webkitAudioContext = AudioContext;
  for (const name of ["BroadcastChannel", "SharedWorker", "AudioContext", "structuredClone"])
    delete window[name];
  for (const name of ["showModal", "close", "open"]) delete HTMLDialogElement.prototype[name];
  delete Navigator.prototype.locks;
  delete Navigator.prototype.wakeLock;
  delete AbortSignal.timeout;
  delete SubmitEvent.prototype.submitter;
  delete HTMLFormElement.prototype.requestSubmit;
  delete Array.prototype.at;
"""
NO_TIMERS = "window.setInterval = window.setTimeout = () => 0;"
either_browser = pytest.mark.parametrize("lacks", ["", SAFARI_14], ids=["new", "old"])


@pytest.fixture
def line(site):
    return new_line()


@pytest.fixture
def cast(line):
    return Cast.on(line)


@pytest.fixture
def tab(errors):
    def beside(first, path, script=""):
        page = first.page.context.new_page()
        page.on("pageerror", errors.append)
        page.add_init_script(script)
        page.goto(path)
        return Signaller(page)

    return beside


def stops(line):
    entries = line.entries.filter(op="stop_traffic")
    return [entry.record.operation.actor.name for entry in entries]


def press_stop(desk):
    desk.page.locator("button[data-stop]").first.click()


def is_stopped(desk):
    desk.sees("Traffic stopped", "#alarm")


def hears(desk, pitch):
    for _ in range(150):
        if pitch in desk.page.evaluate("tones"):
            return True
        desk.page.wait_for_timeout(100)
    return False


def sign_in(desk, person):
    desk.page.locator("[name=username]").fill(person.username)
    desk.page.locator("[name=password]").fill(PASSWORD)
    with desk.page.expect_navigation():
        desk.page.keyboard.press("Enter")


@either_browser
def test_seven_tabs_of_different_lines_share_one_stream(line, cast, browse, tab, lacks):
    others = [new_line(id=f"other{number}") for number in range(5)]
    script = COUNT_STREAMS + lacks
    first = browse(cast.administrator, DESK, script=script).live()
    paths = ["/lines/line/dashboard/", *(f"/lines/{other.pk}/posts/p1/" for other in others)]
    tabs = [first, *(tab(first, path, script).live() for path in paths)]
    press_stop(first)
    for other in others:
        work(other, "p2", "stop_traffic", reason="other")
    for each in tabs:
        is_stopped(each)
    count = "streams.filter((stream) => stream.readyState !== stream.CLOSED).length"
    assert sum(each.page.evaluate(count) for each in tabs) == 1


@either_browser
@pytest.mark.parametrize("fate", ["closed", "frozen", "suspended"])
def test_a_tab_outlives_the_leading_one(line, cast, browse, tab, lacks, fate):
    first = browse(cast.administrator, DESK, script=lacks).live()
    leader = tab(first, DESK, lacks).live().page
    tools = leader.context.new_cdp_session(leader)
    if fate == "closed":
        leader.close()
    elif fate == "frozen":
        leader.evaluate("document.dispatchEvent(new Event('freeze'))")
    else:
        tools.send("Emulation.setScriptExecutionDisabled", {"value": True})
    work(line, "p2", "stop_traffic", reason="other")
    is_stopped(first.live())


def test_no_tab_is_live_while_the_stream_is_down(cast, browse, tab):
    first = browse(cast.administrator, DESK).live()
    first.page.context.route("**/live/*", lambda route: route.abort())
    for each in (tab(first, DESK), first):
        expect(each.page.locator("body")).to_have_attribute("data-link", "lost")


def test_a_press_works_after_a_second_sign_in(line, cast, browse, tab):
    first = browse(cast.administrator, DESK).live()
    sign_in(tab(first, "/sign-in/"), cast.administrator)
    first.offer("7")
    first.has_book("A")


def test_a_page_drawn_for_somebody_else_is_drawn_again(line, cast, browse, tab):
    first = browse(cast.administrator, DESK).live()
    sign_in(tab(first, "/sign-in/"), cast.supervisor)
    expect(first.page.locator(".menu")).to_contain_text("Signed in as Supervisor")
    press_stop(first.live())
    is_stopped(first)
    assert stops(line) == ["Supervisor"]


@pytest.mark.parametrize("path", [DESK, "/lines/line/dashboard/"])
def test_the_alarm_waits_for_no_timer(line, cast, browse, path):
    desk = browse(cast.administrator, path, script=COUNT_TONES + NO_TIMERS).live()
    desk.page.keyboard.press("Shift")
    work(line, "p2", "stop_traffic", reason="other")
    expect(desk.page.locator("body")).to_have_attribute("data-sounding", "")
    assert desk.page.evaluate("tones")


def test_an_offer_made_during_a_drop_rings_afterwards(line, cast, browse):
    desk = browse(cast.administrator, DESK, script=COUNT_TONES + COUNT_STREAMS).live()
    desk.page.mouse.click(1, 1)
    desk.page.context.set_offline(True)
    desk.page.evaluate("streams.forEach((stream) => stream.close())")
    desk.sees("No connection.")
    work(line, "p2", "A", train="7")
    desk.page.context.set_offline(False)
    assert hears(desk, BELL_PITCH)


@either_browser
def test_a_failed_stop_is_loud_and_is_offered_again_after_a_reload(line, cast, browse, lacks):
    desk = browse(cast.administrator, DESK, phone=True, script=lacks).live()
    desk.page.context.set_offline(True)
    press_stop(desk)
    desk.sees("Traffic is not stopped")
    desk.sees("Use the telephone now")
    expect(desk.page.locator("body")).to_have_attribute("data-sounding", "")
    desk.page.context.set_offline(False)
    desk.page.reload()
    desk.live().sees("Traffic is not stopped")
    assert stops(line) == []
    desk.tap("Send the stop again")
    is_stopped(desk)
    expect(desk.page.locator("#not-stopped")).to_be_hidden()
    assert len(stops(line)) == 1


def test_a_stop_that_hangs_is_loud_until_it_arrives(line, cast, browse):
    desk, held = browse(cast.administrator, DESK).live(), []
    desk.page.route("**/operation/", lambda route: held.append(route))
    press_stop(desk)
    desk.sees("Traffic is not stopped")
    held[0].continue_()
    is_stopped(desk)
    expect(desk.page.locator("#not-stopped")).to_be_hidden()


@either_browser
def test_a_stop_from_a_form_is_as_loud(line, cast, browse, lacks):
    desk = browse(cast.administrator, DESK, script=lacks).live()
    desk.page.evaluate("""() => {
        const dialog = document.querySelector("dialog");
        const asked = new URLSearchParams({ section: "s", steps: '[{"op": "stop_traffic"}]' });
        return fetch(`operation/?${asked}`).then((answer) => answer.text()).then((html) => {
            dialog.innerHTML = html;
            dialog.showModal();
        });
    }""")
    desk.page.route("**/operation/", lambda route: route.abort(), times=1)
    desk.fill_in(obstruction=True)
    desk.sees("Traffic is not stopped")
    desk.tap("Send the stop again")
    desk.sees("obstruction", "#alarm")


def test_a_failed_stop_stays_in_view_when_the_sign_in_has_ended(line, cast, browse):
    desk = browse(cast.administrator, DESK).live()
    desk.page.context.clear_cookies(name="sessionid")
    press_stop(desk)
    desk.sees("You are signed out")
    desk.sees("Traffic is not stopped")


def test_alt_s_stops_for_staff_who_are_not_signed_on_and_tells_a_viewer(site, browse):
    line = new_line(kind="live")
    cast = Cast.on(line)
    viewer, signaller = browse(cast.viewer, DESK).live(), browse(cast.signaller_1, DESK).live()
    viewer.page.keyboard.press("Alt+s")
    viewer.sees("You cannot stop traffic from this page")
    signaller.page.keyboard.press("Alt+s")
    is_stopped(viewer)
    assert stops(line) == ["Signaller 1"]


def test_the_bell_can_be_tested_and_the_device_is_asked_to_stay_loud_and_awake(cast, browse):
    device = """
      navigator.audioSession = {};
      navigator.wakeLock.request = async (kind) => ((window.awake = kind), new EventTarget());
    """
    desk = browse(cast.administrator, DESK, script=COUNT_TONES + device).live()
    desk.page.locator(".menu summary").click()
    desk.tap("Test the bell")
    assert hears(desk, BELL_PITCH)
    assert desk.page.evaluate("[navigator.audioSession.type, awake]") == ["playback", "screen"]


def test_a_browser_that_is_too_old_is_told_in_its_language(cast, browse):
    cast.viewer.language = "nl"
    cast.viewer.save()
    expect(browse(cast.viewer, "/", script=SAFARI_14).page.locator("#too-old")).to_have_count(0)
    browse(cast.viewer, "/", script="delete Promise.any").sees("Deze browser is te oud")
