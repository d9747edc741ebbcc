"""Remembers whether phones on this network may join.

The answer is a file in the data folder. It is about this machine, so no backup takes it to another.
"""

from collections.abc import Callable
from pathlib import Path

from django.conf import settings

apply_now: Callable[[], object] | None = None
"""A running server sets this unless a flag or a setting wins over the answer."""
failures: list[str] = []
"""These say on which of the machine's addresses the server cannot listen, and why."""


def _file() -> Path:
    return Path(settings.DATA) / "phones-may-join"


def can_be_chosen() -> bool:
    return apply_now is not None


def may_join() -> bool:
    return _file().exists()


def choose(*, allowed: bool) -> None:
    """Returns once the server has acted on it."""
    if allowed:
        _file().touch()
    else:
        _file().unlink(missing_ok=True)
    if apply_now:
        apply_now()
