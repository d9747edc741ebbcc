"""Lets the event loop give a request up, and know for certain that its thread commits nothing."""

import threading
import time
from contextvars import ContextVar

from django.db import OperationalError


class GivenUp(OperationalError):
    """The request's time is up, or its client has left. Nothing was committed."""


class Held(BaseException):
    """Another transaction holds the line, or the request's group failed. It should start again.

    Like a cancellation it is no `Exception`, so that Django does not make an answer of it.
    """


class Deadline:
    """Either `give_up` or `begin_commit` succeeds, whichever comes first, and never both."""

    def __init__(self, seconds: float) -> None:
        self._at = time.monotonic() + seconds
        self._deciding = threading.Lock()
        self._given_up = False
        self.committing = False

    def give_up(self) -> bool:
        """Returns False if it is too late, because the commit has begun."""
        with self._deciding:
            self._given_up = not self.committing
            return self._given_up

    def begin_commit(self) -> None:
        with self._deciding:
            # After a freeze, this thread may wake before the event loop has seen the time.
            if not self.committing and (self._given_up or time.monotonic() > self._at):
                raise GivenUp("the request was given up before its commit")
            self.committing = True

    def roll_back(self) -> None:
        """The commit has certainly not been made, so the request can be given up again."""
        with self._deciding:
            self.committing = False


class Shared:
    """The deadlines of requests that share one transaction. It commits only if all of them may."""

    committing = False

    def __init__(self) -> None:
        self.members: list[Deadline] = []

    def begin_commit(self) -> None:
        for member in self.members:
            member.begin_commit()


current: ContextVar[Deadline | Shared | None] = ContextVar("deadline", default=None)


def may_start_again() -> bool:
    return (deadline := current.get()) is not None and not deadline.committing


def is_shared() -> bool:
    return isinstance(current.get(), Shared)
