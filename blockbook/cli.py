"""The `blockbook` command, which is also `manage.py`."""

import os
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path

from django.core.management import execute_from_command_line

from blockbook.service.logs import redact_uncaught_errors


def _version() -> str:
    """A checkout may have been updated since it was installed, so its own file comes first."""
    project = Path(__file__).resolve().parents[1] / "pyproject.toml"
    if project.exists():
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
    return version("blockbook")


def main() -> None:
    redact_uncaught_errors()
    if sys.argv[1:] in (["--version"], ["version"]):
        sys.stdout.write(f"{_version()}\n")
        return
    if sys.argv[1:2] == ["demo"]:
        # The settings are chosen before Django starts, so the demo never opens the real database.
        os.environ["DJANGO_SETTINGS_MODULE"] = "blockbook.demo.settings"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blockbook.settings")
    execute_from_command_line(sys.argv)
