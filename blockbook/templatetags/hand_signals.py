"""Template filters for showing hand signals on other pages."""

from collections.abc import Iterable
from typing import Any

from django import template

from blockbook.hand_signals.drawing import plan_drawn
from blockbook.journal.models import Entry
from interlock.hand_signals.covering import Plan

register = template.Library()


@register.filter
def covering_plan(entry: Entry | None) -> dict[str, Any] | None:
    stored = entry.record.event.facts.get("cover") if entry else None
    return plan_drawn(Plan.from_json(stored)) if stored else None


@register.filter
def any_belgian(panels: Iterable[Any]) -> bool:
    """Tell whether a desk has a section that is worked under the A.R.S."""
    return any(panel.system.own_rule is None for panel in panels)


@register.filter
def km(value: float) -> str:
    """Format to the metre, as on a kilometre post."""
    return f"{value:.3f}"
