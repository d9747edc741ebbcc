from playwright.sync_api import expect

from tests.live.test_news import long_line
from tests.railway import new_person, work

COUNT = """
window.fetches = window.entries = 0;
const plain = window.fetch;
window.fetch = (...all) => (window.fetches++, plain(...all));
document.addEventListener("entry", () => window.entries++);
"""


def test_a_desk_looks_again_only_for_what_is_near(site, browse):
    line = long_line()
    page = browse(new_person("admin", is_admin=True), "/lines/line/posts/a/", script=COUNT).page
    expect(page.locator("body")).to_have_attribute("data-link", "live")
    before = page.evaluate("fetches")
    work(line, "f", "A", train="8080")
    page.wait_for_function("() => entries === 1")
    assert page.evaluate("fetches") == before
    work(line, "b", "A", section="ab", train="7070")
    expect(page.locator(".desk")).to_contain_text("7070")
