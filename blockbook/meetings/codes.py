"""Makes, finds and ends a meeting's join code. `server.rate_limits` counts the wrong ones."""

import re
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.meetings.models import JoinCode

SIGNS = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
"""Those that are misread across a hall are left out: 0 and O, 1 and I and L, and U."""
LENGTH = 8
LIFETIME = timedelta(days=3)
LONGEST = timedelta(days=30)


def require_meeting(line: Line) -> None:
    if not line.layout.meeting:
        raise PermissionDenied(_("This can only be done on a meeting line."))


def code_of(line: Line) -> JoinCode | None:
    return JoinCode.objects.filter(line=line).first()


def bare(typed: str) -> str:
    """Ignores case, spaces and hyphens, as people type them."""
    return re.sub("[^0-9A-Z]", "", typed.upper())[: 2 * LENGTH]


def find(typed: str) -> JoinCode | None:
    """Also finds a code that has run out, so that the page can say so."""
    found = JoinCode.objects.select_related("line").filter(code=bare(typed)).first()
    return found if found and found.line.layout.meeting and not found.line.archived_at else None


def issue(line: Line, *, replace: bool = True) -> JoinCode:
    """Without `replace` a code that still works is kept, so that a double click harms nobody."""
    require_meeting(line)
    with locked(line.pk) as line:
        if not replace and (code := code_of(line)) and not code.has_run_out:
            return code
        fresh = {"code": get_random_string(LENGTH, SIGNS), "expires_at": timezone.now() + LIFETIME}
        touch(line)
        return JoinCode.objects.update_or_create(line=line, defaults=fresh)[0]


def extend(line: Line) -> None:
    """Keeps what is printed working for longer, even if it has run out."""
    with locked(line.pk) as line:
        if code := code_of(line):
            now = timezone.now()
            code.expires_at = min(max(code.expires_at, now) + LIFETIME, now + LONGEST)
            code.save()
            touch(line)


def withdraw(line: Line) -> None:
    with locked(line.pk) as line:
        JoinCode.objects.filter(line=line).delete()
        touch(line)
