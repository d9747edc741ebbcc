"""The product's settings, on throw-away data.

`TEST_DATABASE_URL` runs the suite on PostgreSQL. `DATABASE_URL` is ignored: it may be real.
"""

import atexit
import os
import shutil
import tempfile

os.environ["BLOCKBOOK_DATA"] = _folder = tempfile.mkdtemp(prefix="blockbook-test-")
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
for _name in ("REDIS_URL", "EMAIL_URL", "BLOCKBOOK_NTP", "BLOCKBOOK_URL"):
    os.environ.pop(_name, None)
os.environ["BLOCKBOOK_MRCLOCK"] = "127.0.0.1:0"  # Processes that a test starts inherit this.
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from blockbook.settings import *  # noqa: E402, F403
from blockbook.settings import DATA, DATABASES  # noqa: E402

if not os.environ["DATABASE_URL"]:
    # A file, so that threads lock each other as they do in service.
    DATABASES["default"]["TEST"] = {"NAME": DATA / "test.sqlite3"}
MRCLOCK_LOOPBACK_ONLY = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
