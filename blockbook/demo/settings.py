"""The normal settings, with a temporary data folder that is deleted on exit."""

import atexit
import os
import shutil
import tempfile

os.environ["BLOCKBOOK_DATA"] = _folder = tempfile.mkdtemp(prefix="blockbook-demo-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "BLOCKBOOK_NTP",
    "BLOCKBOOK_URL",
    "BLOCKBOOK_SECRET_KEY",
    "BLOCKBOOK_HOSTS",
    "BLOCKBOOK_PROXIES",
):
    os.environ.pop(_name, None)

from blockbook.settings import *  # noqa: E402, F403

DEMO = True
LOGIN_REDIRECT_URL = "/lines/demo/posts/heidebeek/"
SIGNING_KEY = ""  # the real key must never sign an invented journal
# Browsers share cookies between ports, and the demo must not sign anybody out of a real server.
SESSION_COOKIE_NAME = "demo_session"
CSRF_COOKIE_NAME = "demo_csrf"
