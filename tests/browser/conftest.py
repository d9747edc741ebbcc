import os
import shutil

import pytest
from django.test import Client
from playwright.sync_api import sync_playwright

from tests.browser.desk import Signaller
from tests.conftest import needs

NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="package")
def chromium():
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)
    needs("Chromium", path)
    # Playwright runs an event loop in the test's thread, which Django takes for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def errors():
    """Scripts' errors, and breaches of the Content-Security-Policy. One fails the test."""
    found = []
    yield found
    assert found == []


@pytest.fixture
def browse(chromium, site, errors):
    """Opens a browser of its own, signed in as a person if one is given."""
    contexts = []

    def note_breach(message):
        if "Content Security Policy" in message.text.replace("-", " "):
            errors.append(f"{message.location['url']}: {message.text}")

    def open_browser(person, path, *, phone=False, script=None, locale=None):
        context = chromium.new_context(base_url=site, locale=locale, **(PHONE if phone else {}))
        context.set_default_timeout(15_000)
        context.on("console", note_breach)
        contexts.append(context)
        if person:
            client = Client()
            client.force_login(person, "django.contrib.auth.backends.ModelBackend")
            session = client.cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": site}])
        page = context.new_page()
        page.on("pageerror", errors.append)
        if script:
            page.add_init_script(script)
        page.goto(path)
        return Signaller(page)

    yield open_browser
    for context in contexts:
        context.close()
