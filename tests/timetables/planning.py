"""Short ways to write a day's plan."""

from datetime import UTC, date, datetime

from blockbook.timetables import plan

DAY = date(2025, 3, 19)


def at(time, day=DAY):
    return datetime.fromisoformat(f"{day}T{time}+01:00").astimezone(UTC)


def train(number, *calls, day=DAY):
    """A call is "a 10:00", or "b 10:10 10:15" with a stop."""
    words = [call.split() for call in calls]
    return plan.Train(number, tuple(plan.Call(w[0], at(w[1], day), at(w[-1], day)) for w in words))


def store(line, *trains, day=DAY):
    plan.store(line, day, trains)
    line.refresh_from_db()


def pause_at(line, time):
    line.clock_showed, line.clock_set_at, line.clock_paused = at(time), at(time), True
    line.save(update_fields=["clock_showed", "clock_set_at", "clock_paused"])
