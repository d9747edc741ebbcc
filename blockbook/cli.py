"""The `blockbook` command, which is also `manage.py`."""

import os
import sys

from django.core.management import execute_from_command_line

from blockbook.service.logs import redact_uncaught_errors


def main() -> None:
    redact_uncaught_errors()
    if sys.argv[1:2] == ["demo"]:
        # The settings are chosen before Django starts, so the demo never opens the real database.
        os.environ["DJANGO_SETTINGS_MODULE"] = "blockbook.demo.settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blockbook.settings")
    execute_from_command_line(sys.argv)
