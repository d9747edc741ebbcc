"""Signs a previewed day into the page, so that the server stores nothing until it is confirmed."""

from datetime import date, timedelta

import msgspec
from django.core import signing

from blockbook.lines.models import Line
from blockbook.timetables.importer import Draft
from blockbook.timetables.plan import Train
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

Day = tuple[date, list[Train], str]


def _salt(line: Line) -> str:
    return f"timetable {line.pk} {' '.join(sorted(line.layout.posts))}"


def sign(line: Line, draft: Draft) -> str:
    day: Day = draft.day, draft.trains, draft.source
    return signing.dumps(msgspec.to_builtins(day), salt=_salt(line), compress=True)


def verify(line: Line, signed: str) -> Day:
    try:
        day = signing.loads(signed, salt=_salt(line), max_age=timedelta(days=1))
    except signing.BadSignature:
        cause = _("This preview is out of date. Upload the file again.")
        raise Malformed("", say(cause)) from None
    return msgspec.convert(day, type=tuple[date, list[Train], str])
