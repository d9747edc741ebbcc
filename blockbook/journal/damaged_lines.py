"""Keeps one damaged line from breaking a page or a list that shows many lines."""

import logging
from collections.abc import Callable, Iterable
from operator import attrgetter

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from blockbook.journal.verification import UNREADABLE
from blockbook.lines.models import Line
from blockbook.people.access import person_of
from blockbook.people.rights import lines_of

logger = logging.getLogger(__name__)


def readable_lines(
    lines: Iterable[Line], read: Callable[[Line], object] = attrgetter("layout")
) -> list[Line]:
    """Returns the lines that `read` can read, and logs the others."""
    readable = []
    for line in lines:
        try:
            read(line)
        except UNREADABLE as error:
            logger.error("Line %s cannot be read: %r", line.pk, error)
        else:
            readable.append(line)
    return readable


def warn_of_lines_left_out(request: HttpRequest, shown: Iterable[Line]) -> None:
    left_out = lines_of(person_of(request)).exclude(pk__in=[line.pk for line in shown])
    for line_id in left_out.values_list("pk", flat=True):
        text = _("The line “%(line)s” is not shown, because its stored data is damaged.")
        messages.error(request, text % {"line": line_id})
