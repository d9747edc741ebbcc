"""Measures the time from an entry to the neighbour's page, in Chromium."""

import json
import math
import os
import shutil
import time
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks import meeting
from benchmarks.client import trains
from benchmarks.servers import Installation
from benchmarks.stand_ins import StandIn
from tests.browser.conftest import NAMES, QUIET

IDLE_ENTRIES, IDLE_PAUSE = 48, 0.25
WARMING_SECONDS, SECONDS, LAST_SECONDS = 6, 160, 3
IN_CHROMIUM = ("hub", "a2", "e5")
"""In a hall each desk has a device of its own. More pages on one core would measure each other."""
# Each lane carries the seq of its section's last change, so the page shows when it has an entry.
WATCH = """
window.shown = [];
const last = {};
new MutationObserver(() => {
  for (const panel of document.querySelectorAll(".panel")) {
    const { section } = panel.dataset, seq = Number(panel.querySelector("[name=seen]")?.value);
    if (seq && seq !== last[section]) shown.push([section, (last[section] = seq), Date.now()]);
  }
}).observe(document, { childList: true, subtree: true });
"""


@contextmanager
def _on_cores(cores):
    """Processes that are started meanwhile keep to these cores, with all their threads."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def _cpu_seconds(server):
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def _pace():
    """Times a fixed piece of work, because a virtual machine's speed swings by a factor of two."""
    began = time.thread_time()
    json.loads(json.dumps([{str(n): [n] * 5} for n in range(2000)]))
    return (time.thread_time() - began) * 1000


def _percentile(times, share):
    found = sorted(times)[math.ceil(share * len(times)) - 1]
    return round(found) if math.isfinite(found) else "never"


def _open(browser, server, session, line, post):
    """Each desk has a context of its own, and so its own stream, as on a device of its own."""
    site = f"http://127.0.0.1:{server.port}"
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.add_cookies([{"name": "sessionid", "value": session, "url": site}])
    page = context.new_page()
    page.add_init_script(WATCH)
    page.goto(f"{site}/lines/{line}/posts/{post}/")
    page.wait_for_selector("body[data-link=live]", state="attached")
    return page


def _delay(shown, section, seq, since):
    return next((at - since for s, seen, at in shown if s == section and seen >= seq), math.inf)


def idle(site, server, browser, sessions):
    """The time runs from sending the request, on a line of two posts where nothing else happens."""
    path, api, sent = site.new_line(server, "idle"), site.connect(server), []
    pages = {post: _open(browser, server, sessions["hub"], "idle", post) for post in ("p1", "p2")}
    for seq, operation in enumerate(islice(trains(), IDLE_ENTRIES), 1):
        sent.append((seq, "p1" if operation["post"] == "p2" else "p2", time.time() * 1000))
        api.request(path, operation, 201)
        time.sleep(IDLE_PAUSE)
    shown = {post: page.evaluate("shown") for post, page in pages.items()}
    for page in pages.values():
        page.context.close()
    times = [_delay(shown[post], "s1", seq, since) for seq, post, since in sent]
    return {"desks, idle, median, ms": _percentile(times, 0.5)}


def at_a_meeting(site, server, browser, sessions):
    """The time runs from the moment that a robot's entry is decided, which is before its commit."""
    pages = {post: _open(browser, server, sessions[post], "meeting", post) for post in IN_CHROMIUM}
    others = [
        StandIn(server.port, key, "meeting", p) for p, key in sessions.items() if p not in pages
    ]
    site.connect(server).request("/api/v1/lines/meeting/clock/", {"paused": False})
    time.sleep(WARMING_SECONDS)
    began, used = time.time(), _cpu_seconds(server)
    paces = []
    while time.time() < began + SECONDS:
        paces.append(_pace())
        time.sleep(1)
    used = _cpu_seconds(server) - used
    time.sleep(LAST_SECONDS)
    shown = {post: page.evaluate("shown") for post, page in pages.items()}
    for each in others:
        shown[each.post], each.closed = list(each.shown), True
    server.kill()
    times = [
        (neighbour in pages, _delay(shown[neighbour], section, seq, made))
        for seq, section, neighbour, made in _script(site, "entries", str(began))
        if made < (began + SECONDS) * 1000
    ]
    name, figures = f"{len(shown)} desks", {}
    for where, in_chromium in (("to the page", True), ("to a stand-in", False)):
        taken = [delay for real, delay in times if real == in_chromium]
        figures |= {
            f"{name}, {where}, entries": len(taken),
            f"{name}, {where}, median, ms": _percentile(taken, 0.5),
            f"{name}, {where}, 95th percentile, ms": _percentile(taken, 0.95),
        }
    return figures | {
        f"{name}, server's core in use, %": round(100 * used / SECONDS),
        f"{name}, the machine's time for fixed work, ms": round(median(paces), 1),
    }


def _script(site, *words):
    return json.loads(site.python(meeting.__file__, *words))


def measure(load, postgres, checkout=None):
    chromium = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    if not chromium:
        return {"desks are left out: Chromium is not installed": ""}
    own, *others = sorted(os.sched_getaffinity(0))
    with Installation(postgres, checkout=checkout) as site:
        sessions = _script(site, "fill")
        with _on_cores({own}):
            server = site.serve()
        with _on_cores(others or {own}), sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
            return load(site, server, browser, sessions)
