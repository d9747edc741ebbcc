"""Runs a training line's timetable again from the start, with nothing left of the last run."""

from datetime import UTC, datetime

from blockbook.alerts.watchdog_alerts import watch
from blockbook.books.line_runs import present_run
from blockbook.journal.locks import locked
from blockbook.journal.models import Entry
from blockbook.journal.receipts import Idempotency
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import Stale, append, next_entry
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training import mishaps
from blockbook.training.clock import must_instruct, set_clock
from blockbook.training.clock_times import read_start
from interlock import Role
from interlock.engine.fresh_start import fresh_start_event


def fresh_start(
    line: Line,
    rights: Rights,
    time: datetime | str,
    *,
    ending: int | None = None,
    once: Idempotency | None = None,
) -> Entry:
    """Put every section to rest by one entry, and pause the clock at `time`.

    A time of day such as "06:00" is on the day on which the run began. With `ending`, `Stale` is
    raised unless the run of that number is still going on. The same fresh start again, with
    nothing entered since, makes no entry and gives the first. `line` is brought up to date.
    """
    must_instruct(rights, line.layout)
    with locked(line.pk) as held:
        earlier = once.earlier(held, rights.actor) if once else None
        entry = earlier[0] if earlier else _start(held, rights, time, ending, once)
    line.refresh_from_db()
    return entry


def _start(
    line: Line, rights: Rights, time: datetime | str, ending: int | None, once: Idempotency | None
) -> Entry:
    run = present_run(line)
    if ending not in (None, run.number):
        raise Stale
    moment = time if isinstance(time, datetime) else read_start(line, time)
    mishaps.withdraw_all(line)
    line = set_clock(line, rights, time=moment.replace(microsecond=0), paused=True)
    moment = moment.astimezone(UTC).replace(microsecond=0)
    if run.start and (run.first, run.began) == (line.seq, moment):
        if once:
            once.keep(line, rights.actor, [run.start])
        return run.start

    before = snapshot_of(line)
    raised = line.alerts.open().exclude(latest=None).values_list("kind", "section")
    event = fresh_start_event(line.layout, rights.actor, moment, raised)
    role = Role.SUPERVISOR if Role.SUPERVISOR in rights.roles else Role.ADMINISTRATOR
    entry = next_entry(line, before, role, event)
    append(line, [entry], before.after(line.layout, entry), once)
    line.rewound_at = entry.seq
    line.save(update_fields=["rewound_at"])
    # The watchdogs' alerts are no part of the journal, and would stand until their next round.
    watch(line)
    return entry
