"""The demo line, with a timetable that robots have been running since eight o'clock."""

from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

from blockbook.journal.new_lines import open_line
from blockbook.journal.writer import enter
from blockbook.lines.clock import line_clock
from blockbook.lines.files import read_description
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.timetables import plan
from blockbook.training import robots
from blockbook.training.clock import set_clock
from blockbook.training.models import Robot
from interlock import Actor, Role

EARLY_TURN = Rights(Actor("demo", "Early turn"), frozenset({Role.ADMINISTRATOR}))
FIRST_TRAIN, WORKED_FOR, RATE = time(8), timedelta(minutes=62), 4
MINUTE = timedelta(minutes=1)

# These are arrival and departure minutes. The trains cross at Drie Eiken.
OUT = {
    "heidebeek": (0, 0),
    "molenveld": (7, 8),
    "drie-eiken": (14, 15),
    "sluishaven": (19, 20),
    "zeedorp": (30, 30),
}
BACK = {
    "zeedorp": (0, 0),
    "sluishaven": (9, 10),
    "drie-eiken": (14, 15),
    "molenveld": (21, 22),
    "heidebeek": (28, 28),
}


def _every_half_hour(first: datetime) -> Iterator[plan.Train]:
    for turn in range(30):
        start = first + 30 * turn * MINUTE
        for number, pattern in enumerate((OUT, BACK), 3010 + 2 * turn):
            calls = (
                plan.Call(p, start + a * MINUTE, start + d * MINUTE)
                for p, (a, d) in pattern.items()
            )
            yield plan.Train(str(number), tuple(calls))


def open_demo_line(worked_for: timedelta = WORKED_FOR) -> Line:
    description = read_description(Path(__file__).with_name("line.toml").read_bytes())
    line = open_line(description, EARLY_TURN.actor)
    days = [line_clock(line).date() + timedelta(days=ahead) for ahead in range(3)]
    starts = [datetime.combine(day, FIRST_TRAIN, line.layout.zone).astimezone(UTC) for day in days]
    for day, start in zip(days, starts, strict=True):
        plan.store(line, day, list(_every_half_hour(start)))
    # Setting the clock back restarts the timetable, so that is done before the morning is worked.
    set_clock(line, EARLY_TURN, time=starts[0] - 10 * MINUTE, paused=True)
    for post in line.layout.posts:
        line.robots.create(post=post, duty=Robot.Duty.TIMETABLE)

    works = {"post": "drie-eiken", "lever": "5"}
    opening = works | {"op": "open_works", "article": "103", "text": "Renewing the rodding."}
    enter(
        line.pk,
        EARLY_TURN,
        [opening, works | {"op": "acknowledge_works"}],
        at=starts[0] - 9 * MINUTE,
    )
    for minutes in range(-1, worked_for // MINUTE):
        robots.work(Line.objects.get(pk=line.pk), at=starts[0] + minutes * MINUTE)
    return set_clock(line, EARLY_TURN, time=starts[0] + worked_for, rate=RATE, paused=False)
