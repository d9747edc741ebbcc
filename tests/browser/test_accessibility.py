"""axe-core finds nothing serious on any kind of page. The pages come from the URL patterns."""

import re
from importlib.resources import files

from django.test import Client

from blockbook.demo.morning import open_demo_line
from tests.railway import new_person
from tests.robustness.test_who_may import routes
from tests.robustness.world import furnished

AXE = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
FINDINGS = """async (theme) => {
  document.documentElement.dataset.theme = theme;
  const ending = document.getAnimations().filter((each) => each.effect.getTiming().iterations < 9);
  await Promise.allSettled(ending.map((each) => each.finished));
  const { violations } = await axe.run({ resultTypes: ["violations"] });
  return violations
    .filter((rule) => ["serious", "critical"].includes(rule.impact))
    .map((rule) => `${rule.id}: ${rule.nodes.slice(0, 4).map((node) => node.target).join(" | ")}`);
}"""
UNFOLD = "document.querySelectorAll('main details').forEach((each) => (each.open = true))"
# A stream never ends, and the API's pages are Swagger UI's.
NOT_OURS = re.compile(r"^api/|/live/$")
VARIANTS = [
    "/no-such-page/",
    "/lines/line/journal/train/?train=3020",
    "/guide/rules/?cited=A.R.S. II-V art. 409",
    "/lines/demo/dashboard/",
    *(f"/lines/demo/posts/{post}/" for post in ("molenveld", "drie-eiken", "draaibrug")),
    "/lines/demo/posts/drie-eiken/officer/",
]


def pages(person, values):
    """Yield the address of every route that answers a GET with a whole page."""
    client = Client()
    client.force_login(person)
    for route in routes():
        if not NOT_OURS.search(route):
            path = "/" + re.sub(r"<(\w+)>", lambda name: str(values[name[1]]), route)
            response = client.get(path)
            if not response.streaming and response.content.lstrip().startswith(b"<!doctype html>"):
                yield path


def test_no_kind_of_page_has_a_serious_finding_by_day_or_night(browse):
    _line, values = furnished("training")
    open_demo_line()
    root = new_person("root", is_admin=True)
    paths = [*pages(root, values), *VARIANTS]
    assert len(paths) > 45
    page, found = browse(root, "/").page, []
    for path in paths:
        if page.goto(path).ok and path.startswith("/lines/line/"):
            assert page.locator(".line-nav, .menu-nav").count() == 1, path
        # A live page is greyed out until its stream is open.
        page.wait_for_selector('body:not([data-link="connecting"])')
        # What Playwright evaluates is not subject to the Content-Security-Policy.
        page.evaluate(AXE)
        page.evaluate(UNFOLD)
        for theme in ("day", "night"):
            found += [f"{path} by {theme}: {each}" for each in page.evaluate(FINDINGS, theme)]
    assert not found, "\n".join(found)


def test_the_theme_follows_the_system_until_the_person_chooses(browse):
    page = browse(new_person("reader"), "/guide/").page
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-theme=night]")
    page.click(".menu summary")
    page.uncheck("#night")
    page.reload()
    assert page.get_attribute("html", "data-theme") == "day"
