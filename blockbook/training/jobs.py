from blockbook.background.jobs import for_each, job
from blockbook.lines.models import Line
from blockbook.training import robots
from blockbook.training.models import Robot


@job("blockbook.training.chores.work_the_robots", every=1)
def work_the_robots() -> None:
    lines = Line.objects.in_use().filter(pk__in=Robot.objects.values("line"))
    for_each(lines, "Working the robots", robots.work)
