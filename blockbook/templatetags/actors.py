"""Gives templates the name by which an actor is shown."""

from django import template

from blockbook.people import actor_names
from interlock import Actor

register = template.Library()


@register.filter
def shown_name(actor: Actor | None) -> str:
    return actor_names.shown_name(actor) if actor else ""
