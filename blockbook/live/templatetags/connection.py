from django import template
from django.conf import settings

from blockbook.lines.models import Line

register = template.Library()


@register.simple_tag
def csrf_cookie_name() -> str:
    return settings.CSRF_COOKIE_NAME


@register.filter
def section_names(line: Line) -> dict[str, str]:
    """A page needs these to name a stop that failed, when it cannot ask the server."""
    return {section: line.layout.section_name(section) for section in line.layout.sections}
