from collections.abc import Sequence
from functools import partial

from django import template

from blockbook.desk.panels import Desk, Panel
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training.clock import may_instruct
from blockbook.training.models import Mishap, Robot
from blockbook.training.robot_posts import robots_on
from blockbook.training.symptoms import Symptoms, symptoms

register = template.Library()
register.simple_tag(robots_on)


@register.filter
def clock_time(line: Line) -> str:
    return f"{line_clock(line):%H:%M}"


@register.filter
def instructs(desk: Desk) -> bool:
    return may_instruct(desk.visit.rights, desk.layout)


@register.filter
def may_sign_on(desk: Desk) -> bool:
    holds = partial(desk.visit.rights.on_duty, desk.snapshot.state)
    other_end = any(map(holds, desk.layout.neighbours(desk.post.id)))
    return desk.may("sign_on") and (desk.layout.shared_desk or not other_end)


@register.simple_tag
def robot_at(desk: Desk) -> Robot | None:
    """Return the post's robot, or None while a person is on duty there."""
    return None if desk.on_duty else robots_on(desk.visit.line).get(desk.post.id)


@register.simple_tag
def symptoms_of(panel: Panel, mishaps: Sequence[Mishap]) -> Symptoms:
    windows = panel.described["tracks"]["single"].get("windows", {}).get(panel.post.id, {})
    return symptoms(mishaps, panel.post.id, panel.section.id, windows)
