"""The dashboard of a large meeting."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_accessibility import AXE, FINDINGS
from tests.railway import new_person
from tests.supervision.lines import do, run, send
from tests.supervision.meeting import open_meeting
from tests.timetables.planning import at, pause_at

PAGE = "/lines/meeting/dashboard/"
# Each word is measured by itself: one that has two boxes was broken, unless at a hyphen.
FLAWS = """(selector) => {
  const root = document.querySelector(selector), frame = root.getBoundingClientRect();
  const names = root.querySelector(".graph-posts")?.getBoundingClientRect();
  const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT), words = [], flaws = [];
  while (walker.nextNode()) {
    const node = walker.currentNode, parent = node.parentElement;
    if (getComputedStyle(parent).visibility === "hidden") continue;
    for (const { 0: text, index } of node.data.matchAll(/[^\\s-]+/g)) {
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + text.length);
      const [box, ...more] = range.getClientRects();
      if (!box) continue;
      if (more.some((other) => Math.abs(other.top - box.top) > 2)) flaws.push(`broken: ${text}`);
      const left = parent.closest(".graph-sheet") ? names.right : frame.left;
      if (box.left < left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1
        || box.bottom > frame.bottom + 1) flaws.push(`clipped: ${text}`);
      words.push({ text, box, node });
    }
  }
  const bars = [...root.querySelectorAll(".stage-bar")].map((bar) => bar.getBoundingClientRect());
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  words.forEach((one, index) => {
    if (bars.some((bar) => meet(bar, one.box))) flaws.push(`on a post: ${one.text}`);
    for (const two of words.slice(index + 1)) {
      if (one.node !== two.node && meet(one.box, two.box)) flaws.push(`${one.text}/${two.text}`);
    }
  });
  return words.length > 30 ? flaws : ["too few words"];
}"""
VIEW = """() => {
  const graph = document.getElementById("graph"), sheet = graph.querySelector(".graph-sheet");
  const scale = sheet.getBoundingClientRect().width / sheet.dataset.hours;
  const width = graph.clientWidth - graph.firstElementChild.getBoundingClientRect().width;
  const start = (Date.parse(sheet.dataset.start) - Date.parse("2025-03-19T00:00+01:00")) / 36e5;
  return [start + (graph.scrollLeft + width / 2) / scale, width / scale];
}"""


@pytest.fixture
def meeting(site):
    line = open_meeting()
    pause_at(line, "12:00")
    run(line, "RB 77", "altenrode", "bad-wildenstein", at("11:20").isoformat())
    send(line, "DG 51234", "altenrode", "bad-wildenstein")
    send(line, "IC 2041", "bad-wildenstein", "altenrode")
    send(line, "RB 78", "oberau", "niederwurschnitz")
    send(line, "RB 79", "sankt-annen", "hohenlinden")
    do(line, "lindau", "sign_on")
    words = {"reason": "obstruction", "km": 12.5, "text": "A wagon is off the rails."}
    do(line, "tannroda", "stop_traffic", section="s3-1", **words)
    do(line, "dornum", "report_fault", section="s0-5", part="bell")
    do(line, "ahlbeck", "close_track", section="s4-2", text="A rail joint is being soldered")
    return line


def watch(browse, line, **how):
    return browse(new_person("wall", line, "viewer"), PAGE, **how).live()


def shows(page, middle, hours):
    """Wait until the graph has this hour of the day in its middle, and spans so many hours."""
    near = f"([a, b]) => ({VIEW})().every((each, n) => Math.abs(each - [a, b][n]) < 0.05)"
    for _attempt in range(100):
        if page.evaluate(near, [middle, hours]):
            break
        page.wait_for_timeout(50)
    assert page.evaluate(VIEW) == pytest.approx([middle, hours], abs=0.05)


def test_no_label_is_covered_clipped_or_broken_on_a_wall(browse, meeting):
    page = watch(browse, meeting).page
    for width, height in ((1366, 768), (1920, 1080)):
        page.set_viewport_size({"width": width, "height": height})
        page.reload()
        page.wait_for_selector("[data-link=live] .network")
        expect(page.locator(".stage-post a:visible")).to_have_count(36)
        expect(page.locator(".diagram .halts i:visible")).to_have_count(7)
        box = page.locator(".diagram").bounding_box()
        assert box["y"] + box["height"] <= height
        assert page.evaluate(FLAWS, ".diagram") == []
        assert page.locator(".number:visible").count() > 40
        for button in ("Follow now", "Zoom in", "Later", "Whole day"):
            page.get_by_role("button", name=button).click()
            assert page.evaluate(FLAWS, "#graph") == [], button
    page.evaluate(AXE)
    assert [page.evaluate(FINDINGS, theme) for theme in ("day", "night")] == [[], []]


def test_a_whole_day_is_legible_without_the_script(browse, meeting):
    page = watch(browse, meeting).page
    page.set_viewport_size({"width": 1366, "height": 768})
    page.route("**/graph.js", lambda request: request.abort())
    page.reload()
    expect(page.locator(".graph-controls")).to_be_hidden()
    assert page.evaluate(FLAWS, "#graph") == []


def test_the_graph_follows_now_until_it_is_moved_and_then_stays(browse, meeting):
    page = watch(browse, meeting).page
    hours = page.evaluate(VIEW)[1]
    assert 2 < hours <= 4
    shows(page, 12, hours)
    page.get_by_role("button", name="Zoom in").click()
    pause_at(meeting, "13:00")
    send(meeting, "2", "itzum", "hvidbjerg")
    shows(page, 13, hours / 1.5)
    page.get_by_role("button", name="Zoom out").click()
    page.get_by_role("button", name="Earlier").click()
    shows(page, 13 - hours / 3, hours)
    follow = page.get_by_role("button", name="Follow now")
    expect(follow).to_have_attribute("aria-pressed", "false")

    # This train makes the sheet start three hours earlier.
    run(meeting, "1", "dybbl", "christianslund", at("02:10").isoformat())
    expect(page.locator("[data-train='1']")).to_have_count(1)
    shows(page, 13 - hours / 3, hours)

    page.locator("#graph").press("ArrowRight")
    page.keyboard.press("+")
    shows(page, 13, hours / 1.5)
    page.keyboard.press("-")
    page.mouse.move(700, 400)
    page.mouse.down()
    page.mouse.move(400, 400, steps=3)
    page.mouse.up()
    dragged = page.evaluate(VIEW)[0]
    assert dragged == pytest.approx(13 + 300 / 220, abs=0.05)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    page.keyboard.press("n")
    expect(follow).to_have_attribute("aria-pressed", "true")
    shows(page, 13, hours / 1.306)
    page.keyboard.press("+")
    expect(page.locator(".graph .minutes:visible").first).to_be_attached()
    assert page.evaluate(FLAWS, "#graph") == []

    page.get_by_label("Route").select_option("2")
    expect(page.locator(".graph-posts text")).to_have_count(7)
    assert page.url.endswith("?route=2")
    assert page.evaluate(VIEW)[0] == pytest.approx(13, abs=0.05)


def test_a_phone_lists_the_routes_and_pinches_the_graph(browse, meeting):
    phone = watch(browse, meeting, phone=True)
    page = phone.page
    phone.sees("A wagon is off the rails.", "#alerts")
    assert phone.fits_its_screen()
    assert page.evaluate(FLAWS, ".diagram") == page.evaluate(FLAWS, "#graph") == []
    page.locator("#graph").evaluate("graph => graph.scrollIntoView()")
    hours, device = page.evaluate(VIEW)[1], page.context.new_cdp_session(page)

    def touch(*moments):
        for index, xs in enumerate([*moments, ()]):
            kind = "touchEnd" if not xs else "touchMove" if index else "touchStart"
            points = [{"x": x, "y": 500, "id": n} for n, x in enumerate(xs)]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch((320,), (280,), (240,), (200,))
    expect(page.locator("[data-view=now]")).to_have_attribute("aria-pressed", "false")
    touch((200, 260), (180, 280), (170, 290))
    assert page.evaluate(VIEW)[1] == pytest.approx(hours / 2, abs=0.05)
