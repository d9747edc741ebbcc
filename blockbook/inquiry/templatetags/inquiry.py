from datetime import timedelta

from django import template
from django.utils.translation import gettext as _

register = template.Library()


@register.filter
def duration(took: timedelta | None) -> str:
    """Format a duration in its two largest units, or a dash if None or negative (clock skew)."""
    if not isinstance(took, timedelta) or took < timedelta():
        return "–"
    minutes, seconds = divmod(round(took.total_seconds()), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    if days:
        text = _("%(d)d d %(h)d h")
    elif hours:
        text = _("%(h)d h %(m)d min")
    elif minutes:
        text = _("%(m)d min %(s)d s") if seconds else _("%(m)d min")
    else:
        text = _("%(s)d s")
    return text % {"d": days, "h": hours, "m": minutes, "s": seconds}
