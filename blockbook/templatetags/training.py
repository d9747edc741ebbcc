from collections.abc import Sequence
from datetime import timedelta
from functools import partial

from django import template

from blockbook.books.line_runs import present_run
from blockbook.desk.panels import Desk, Panel
from blockbook.journal.models import Entry
from blockbook.journal.state import section_key
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.access import Visit
from blockbook.training.clock import may_instruct
from blockbook.training.making_way import is_wanted
from blockbook.training.mishaps import stranded
from blockbook.training.models import Mishap
from blockbook.training.robot_posts import robots_at_work, robots_on
from blockbook.training.simulated_trains import Trains
from blockbook.training.symptoms import Symptoms, symptoms
from interlock.model.state import ClosureStage
from interlock.section.closed_tracks import WORKS_TRAIN

JUST_STARTED = timedelta(minutes=5)

register = template.Library()
register.simple_tag(robots_on)


@register.filter
def clock_time(line: Line) -> str:
    return f"{line_clock(line):%H:%M}"


@register.filter
def instructs(desk: Desk) -> bool:
    return may_instruct(desk.visit.rights, desk.layout)


@register.filter
def may_start_afresh(visit: Visit) -> bool:
    return may_instruct(visit.rights, visit.line.layout)


@register.filter
def is_off_its_timetable(line: Line) -> bool:
    days = line.timetables
    return days.exists() and not days.filter(day=line_clock(line).date()).exists()


@register.inclusion_tag("training/fresh_start_banner.html")
def fresh_start_banner(desks: Sequence[Desk]) -> dict[str, Entry | None]:
    """Say why the desk has been cleared, until its first step or for the run's first minutes."""
    run = present_run(desks[0].visit.line) if desks else None
    if not (run and run.began):
        return {"entry": None}
    changes = (desk.snapshot.changed[section_key(s.id)] for desk in desks for s in desk.sections)
    recent = abs(line_clock(desks[0].visit.line) - run.began) < JUST_STARTED
    return {"entry": run.start if recent and max(changes, default=0) <= run.first else None}


@register.filter
def may_sign_on(desk: Desk) -> bool:
    holds = partial(desk.visit.rights.on_duty, desk.snapshot.state)
    other_end = any(map(holds, desk.layout.neighbours(desk.post.id)))
    return desk.may("sign_on") and (desk.layout.shared_desk or not other_end)


@register.simple_tag
def robot_at(desk: Desk) -> str | None:
    """Return the duty of the post's robot, or None while a person is on duty there."""
    return None if desk.on_duty else desk.robots.get(desk.post.id)


@register.filter
def failed_trains(panel: Panel, mishaps: Sequence[Mishap]) -> list[str]:
    return [each.train for each in stranded(mishaps, panel.section.id)]


@register.filter
def robot_holds_back(panel: Panel) -> bool:
    line, section = panel.desk.visit.line, panel.section
    if section.id not in panel.desk.closings_tried:
        return False
    trains = Trains(line, line_clock(line))
    if not any(is_wanted(line, trains, section, track) for track in panel.described["tracks"]):
        return False
    return any(end in section.ends for end in robots_at_work(line, panel.state))


@register.filter
def awaits_works_train(panel: Panel) -> bool:
    wanted = ClosureStage.CLOSED, WORKS_TRAIN, panel.post.id, False
    closures = panel.state.sections[panel.section.id].closures
    found = any((c.stage, c.purpose, c.in_charge, c.admitted) == wanted for c in closures)
    return found and panel.desk.may_write and not panel.stop


@register.simple_tag
def symptoms_of(panel: Panel, mishaps: Sequence[Mishap]) -> Symptoms:
    windows = panel.described["tracks"]["single"].get("windows", {}).get(panel.post.id, {})
    return symptoms(mishaps, panel.post.id, panel.section.id, windows)
