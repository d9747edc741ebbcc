import time

from blockbook.background.jobs import for_each, job
from blockbook.lines.models import Line
from blockbook.training import robots
from blockbook.training.models import Robot

PAUSE_SECONDS = 0.12
"""Robots that worked every section at the same instant would make all desks wait for each other."""
MOST_PAUSES = 8
"""After this many in one run they go on without, so that they keep up with a fast clock."""


@job("blockbook.training.chores.work_the_robots", every=1)
def work_the_robots() -> None:
    pauses = iter([PAUSE_SECONDS] * MOST_PAUSES)

    def work(line: Line) -> None:
        robots.work(line, after_entering=lambda: time.sleep(next(pauses, 0)))

    lines = Line.objects.in_use().filter(pk__in=Robot.objects.values("line"))
    for_each(lines, "Working the robots", work)
