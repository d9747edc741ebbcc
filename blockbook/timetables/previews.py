"""Signs a previewed season into the page, so that the server stores nothing until it is confirmed.

Each train is held once, however many days it runs on.
"""

from datetime import date, timedelta

import msgspec
from django.conf import settings
from django.core import signing

from blockbook.lines.models import Line
from blockbook.timetables.plan import Train
from blockbook.timetables.seasons import Pattern, Season
from blockbook.timetables.wall_clock import noon, shifted
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

Sealed = tuple[str, list[Train], list[tuple[list[date], list[int]]]]
"""The source, every train as if it ran on `_ANY_DAY`, and each pattern's days and trains."""
_ANY_DAY = date(2000, 1, 1)
_REST_OF_THE_FORM = 1000


def _salt(line: Line) -> str:
    return f"season {line.pk} {line.layout.zone} {' '.join(sorted(line.layout.places))}"


def _ahead(line: Line, day: date) -> timedelta:
    return noon(day, line.layout.zone) - noon(_ANY_DAY, line.layout.zone)


def sign(line: Line, season: Season) -> str:
    index: dict[Train, int] = {}
    patterns = []
    for days, trains in season.patterns:
        back = -_ahead(line, days[0])
        patterns.append((days, [index.setdefault(shifted(t, back), len(index)) for t in trains]))
    sealed: Sealed = season.source, list(index), patterns
    signed = signing.dumps(msgspec.to_builtins(sealed), salt=_salt(line), compress=True)
    if len(signed) + _REST_OF_THE_FORM > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
        cause = _("This is too much for one preview. Take fewer days, or use the API.")
        raise Malformed("until", say(cause))
    return signed


def verify(line: Line, signed: str) -> Season:
    try:
        sealed = signing.loads(signed, salt=_salt(line), max_age=timedelta(days=1))
    except signing.BadSignature:
        cause = _("This preview is out of date. Upload the file again.")
        raise Malformed("", say(cause)) from None
    source, trains, indexed = msgspec.convert(sealed, type=Sealed)
    patterns = []
    for days, indexes in indexed:
        ahead = _ahead(line, days[0])
        patterns.append(Pattern(days, [shifted(trains[at], ahead) for at in indexes]))
    return Season(source, patterns)
