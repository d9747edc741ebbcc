"""Runs the proof's cases in parallel. The processes start afresh, so this imports no Django."""

import gc
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ProcessPoolExecutor, wait
from multiprocessing import get_context
from multiprocessing.queues import SimpleQueue
from time import monotonic

from interlock.proof import CASES, Verdict, explore
from interlock.proof.cases import ON_REQUEST

Progress = Callable[[str, int], object]
Result = tuple[str, Verdict, float]
"""A result holds the case, its verdict and the seconds that it took."""

_to_parent: "SimpleQueue[tuple[str, int]]"


def _timed(name: str, progress: Progress) -> Result:
    started = monotonic()
    verdict = explore((CASES | ON_REQUEST)[name], lambda visited: progress(name, visited))
    return name, verdict, monotonic() - started


def _start(queue: "SimpleQueue[tuple[str, int]]") -> None:
    global _to_parent
    _to_parent = queue
    # Ctrl-C must end the process, or it would go on to the next case.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # The search keeps what it finds, so frequent collections only walk over it again and again.
    gc.set_threshold(200_000)


def _in_process(name: str) -> Result:
    return _timed(name, lambda *step: _to_parent.put(step))


def prove(names: Sequence[str], jobs: int, progress: Progress) -> Iterator[Result]:
    """Yields each result as soon as it is ready."""
    jobs = min(jobs, len(names))
    if jobs == 1:
        yield from (_timed(name, progress) for name in names)
        return
    context = get_context("spawn")
    queue: SimpleQueue[tuple[str, int]] = context.SimpleQueue()
    with ProcessPoolExecutor(jobs, context, _start, (queue,)) as pool:
        running = {pool.submit(_in_process, name) for name in names}
        while running:
            done, running = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
            while not queue.empty():
                progress(*queue.get())
            yield from (future.result() for future in done)
