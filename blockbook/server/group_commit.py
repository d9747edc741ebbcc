"""Lets operations that wait at the same time share one transaction, and so one sync of the disk.

None is answered before the commit. A group never waits for a line. If one of its operations would
have to, or fails, all of it is rolled back, and each starts again by itself in the ordinary way.
"""

import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextvars import Context
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

from django.db import (
    Error,
    InterfaceError,
    OperationalError,
    close_old_connections,
    connection,
    transaction,
)
from django.http import HttpResponse

from blockbook.db import deadlines, statements
from blockbook.db.transactions import CommitInDoubt, writing

logger = logging.getLogger(__name__)

TURN_SECONDS = 0.025
"""After this long a group takes no further operation, and a desk's gets its turn."""


@dataclass(eq=False)
class _Member:
    answer: Callable[[], HttpResponse]
    deadline: deadlines.Deadline
    future: Future[HttpResponse] = field(default_factory=Future)


def _or_start_again(execute: Callable[..., Any], *args: Any) -> Any:
    """A statement may carry another member's writes, so its error is nobody's answer."""
    try:
        return execute(*args)
    except Error as error:
        raise deadlines.Held from error


class GroupCommit:
    """It uses one of the executor's threads at a time."""

    def __init__(self, executor: Executor) -> None:
        self.executor = executor
        self.waiting: deque[_Member] = deque()
        self.has_a_turn = threading.Lock()

    def put(
        self, answer: Callable[[], HttpResponse], deadline: deadlines.Deadline
    ) -> Future[HttpResponse]:
        """The future raises `Held` if the operation must start again, or the database's error."""
        self.waiting.append(member := _Member(answer, deadline))
        self._ask_for_a_turn()
        return member.future

    def _ask_for_a_turn(self) -> None:
        if self.waiting and self.has_a_turn.acquire(blocking=False):
            self.executor.submit(Context().run, self._turn)

    def _taken(self) -> Iterator[_Member]:
        ends = monotonic() + TURN_SECONDS
        while self.waiting and monotonic() < ends:
            if (member := self.waiting.popleft()).future.set_running_or_notify_cancel():
                yield member

    def _turn(self) -> None:
        group: list[_Member] = []
        try:
            answers = self._enter(group)
            for member, answer in zip(group, answers, strict=True):
                member.future.set_result(answer)
        except (Exception, deadlines.Held) as error:
            # If no transaction could even begin, trying again would only delay the answer.
            outage = not group and isinstance(error, OperationalError | InterfaceError)
            final = outage or isinstance(error, CommitInDoubt)
            for member in group or self._taken():
                if not isinstance(error, CommitInDoubt):
                    member.deadline.roll_back()
                member.future.set_exception(error if final else deadlines.Held())
        finally:
            self.has_a_turn.release()
            self._ask_for_a_turn()
            close_old_connections()

    def _enter(self, group: list[_Member]) -> list[HttpResponse]:
        deadlines.current.set(shared := deadlines.Shared())
        answers, committed = [], threading.Event()
        try:
            with writing(), connection.execute_wrapper(_or_start_again), statements.together():
                transaction.on_commit(committed.set)
                for member in self._taken():
                    group.append(member)
                    shared.members.append(member.deadline)
                    answers.append(member.answer())
                    if answers[-1].status_code >= 500 or transaction.get_rollback():
                        raise deadlines.Held
        except Exception:
            if not committed.is_set():
                raise
            # The entries stand, so starting again would make them twice.
            logger.exception("Something that follows a commit has failed")
        return answers
