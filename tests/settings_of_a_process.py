"""The product's settings, for a process that shares the database of the test that started it."""

import os

from blockbook.settings import *  # noqa: F403
from blockbook.settings import DATABASES

DATABASES["default"]["NAME"] = os.environ["TEST_DATABASE_NAME"]
MRCLOCK_LOOPBACK_ONLY = True
