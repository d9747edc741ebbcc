from dataclasses import dataclass
from functools import cached_property

from django import template
from django.db.models import QuerySet

from blockbook.db.prepared import first, prepared
from blockbook.hall_clocks.models import FollowedClock, StopRequest
from blockbook.hall_clocks.status import state_of
from blockbook.hall_clocks.stop_requests import may_ask
from blockbook.lines.models import Line
from blockbook.people.access import Visit, person_of
from blockbook.people.models import Person
from blockbook.people.rights import Rights, rights_on
from blockbook.training.clock import may_instruct

register = template.Library()


@prepared
def _followed(line_id: str) -> QuerySet[FollowedClock]:
    return FollowedClock.objects.filter(line=line_id)


@prepared
def _stop_requests(line_id: str) -> QuerySet[StopRequest]:
    return StopRequest.objects.filter(line=line_id)


@dataclass
class Hall:
    """What one person's screen says of a line's clock. Only what it shows is looked up."""

    line: Line
    person: Person

    @cached_property
    def rights(self) -> Rights:
        return rights_on(self.line.pk, self.person)

    @cached_property
    def followed(self) -> FollowedClock | None:
        return first(_followed(self.line.pk))

    @cached_property
    def state(self) -> str:
        return state_of(self.followed) if self.followed else ""

    @cached_property
    def requests(self) -> list[StopRequest]:
        return _stop_requests(self.line.pk)

    def has_asked(self) -> bool:
        return any(each.actor == self.person.actor.id for each in self.requests)

    def may_ask(self) -> bool:
        return may_ask(self.rights, self.line.layout)

    def organises(self) -> bool:
        return may_instruct(self.rights, self.line.layout)


@register.simple_tag(takes_context=True)
def hall_of(context: template.RequestContext, line: Line) -> Hall | None:
    """Gives None for a live line. A page asks several times, and gets the same answers."""
    if not line.layout.training:
        return None
    halls: dict[str, Hall] = vars(context.request).setdefault("halls", {})
    hall = halls.setdefault(line.pk, Hall(line, person_of(context.request)))
    if isinstance(visit := context.get("visit"), Visit) and visit.line == line:
        hall.rights = visit.rights
    return hall
