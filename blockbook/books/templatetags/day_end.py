"""Shows closed days on the desk and on the line's page."""

from datetime import date
from typing import Any

from django import template

from blockbook.books.closings import Closing, waiting_pages
from blockbook.journal.state import snapshot_of
from blockbook.lines.models import Line
from blockbook.people.access import Visit
from blockbook.people.actor_names import shown_name
from interlock import Post, Role
from interlock.post.countersignatures import COUNTERSIGN
from interlock.post.day_end import CLOSE_DAY

register = template.Library()


def _may(visit: Visit, op: str, post: str) -> bool:
    return visit.rights.may(visit.line.layout, snapshot_of(visit.line).state, op, post, "")


@register.filter
def may_close_day(visit: Visit, post: str) -> bool:
    return _may(visit, CLOSE_DAY.op, post)


@register.simple_tag
def supervisors_of(line: Line) -> str:
    appointed = line.appointments.filter(role=Role.SUPERVISOR, person__is_active=True)
    return ", ".join(
        sorted(shown_name(each.person.actor) for each in appointed.select_related("person"))
    )


@register.inclusion_tag("books/closed_day.html")
def closed_day(visit: Visit, closing: Closing | None) -> dict[str, Any]:
    may_sign = closing and _may(visit, COUNTERSIGN.op, closing.row.post)
    return {"line": visit.line, "closing": closing, "may_sign": may_sign}


@register.simple_tag
def pages_to_sign(line: Line) -> list[tuple[date, list[Post]]]:
    """A post that the line no longer has is left out, because nobody can sign its pages."""
    posts = line.layout.posts.values()
    days = ((day, [p for p in posts if p.id in ids]) for day, ids in waiting_pages(line).items())
    return [(day, found) for day, found in days if found]
