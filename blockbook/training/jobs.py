from blockbook.background.jobs import job
from blockbook.lines.models import Line
from blockbook.training import robots
from blockbook.training.models import Robot


@job("blockbook.training.chores.work_the_robots", every=1)
def work_the_robots() -> None:
    for line in Line.objects.filter(pk__in=Robot.objects.values("line")):
        robots.work(line)
