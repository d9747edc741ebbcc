"""Chores: functions that an app declares in its module `chores`, to be run every so often.

A chore looks in the database for what is owed. So a run may be missed, repeated, or overlap
another, and nothing is lost while the broker or the worker is away.
"""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from django.conf import settings
from django.db import Error, close_old_connections

logger = logging.getLogger(__name__)

Work = Callable[[], object]


def _name(work: Work) -> str:
    return f"{work.__module__}.{work.__name__}"


@dataclass(frozen=True)
class Chore:
    work: Work
    every: float
    wanted: threading.Event = field(default_factory=threading.Event)

    @property
    def name(self) -> str:
        return _name(self.work)

    def run(self) -> None:
        try:
            self.work()
        except Error as error:
            logger.warning("%s cannot use the database, and will try again: %s", self.name, error)
        except Exception:
            logger.exception("%s failed, and will try again", self.name)
        finally:
            close_old_connections()


CHORES: dict[str, Chore] = {}


def chore(every: float) -> Callable[[Work], Work]:
    def declare(work: Work) -> Work:
        CHORES[_name(work)] = Chore(work, every)
        return work

    return declare


def nudge(work: Work) -> None:
    """Ask for a run soon. It never waits, and is heard only in a process that serves."""
    CHORES[_name(work)].wanted.set()


def has_broker() -> bool:
    return bool(settings.REDIS_URL)
