from datetime import timedelta

from django.utils import timezone

from blockbook.journal.writer import enter
from tests.railway import INSTRUCTOR
from tests.scenario_words import typed_fields

UNDER_WAY = ("p1 A train=7", "p2 B train=7", "p1 C train=7", "p2 Cz train=7")


def worked(line, *steps, **ago):
    """Enter the steps as of some time ago."""
    requests = [
        {"post": post, "op": op, **typed_fields(rest)} for post, op, *rest in map(str.split, steps)
    ]
    entered = enter(line.pk, INSTRUCTOR, requests, at=timezone.now() - timedelta(**ago))
    assert entered.refusal is None, entered.refusal.record.refused
    return entered.line
