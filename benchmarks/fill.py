"""Fills the line `long` with about a thousand entries a day, through the ordinary write path."""

import sys
from datetime import UTC, datetime, timedelta
from itertools import islice

import django

from benchmarks.client import trains

LAST_DAY = datetime(2025, 6, 30, 4, tzinfo=UTC)
ENTRIES_PER_DAY = 1002
"""This is a multiple of six, so that each day holds whole trains."""


def fill(entries):
    from django.test import Client

    from blockbook.journal.new_lines import open_line
    from blockbook.journal.writer import enter
    from blockbook.lines.models import Line
    from blockbook.people.models import Person
    from blockbook.people.rights import rights_on
    from blockbook.training.clock import set_clock

    person, _made = Person.objects.get_or_create(username="benchmark", is_admin=True)
    rights = rights_on("long", person)
    posts = [{"id": "p1", "km": 0}, {"id": "p2", "km": 5}]
    sections = [{"id": "s1", "system": "telephone", "posts": ["p1", "p2"]}]
    description = {"id": "long", "kind": "training", "posts": posts, "sections": sections}
    line = Line.objects.filter(pk="long").first() or open_line(description, person.actor)
    days = -(-entries // ENTRIES_PER_DAY)
    for day in range(line.seq // ENTRIES_PER_DAY, days):
        start = LAST_DAY - timedelta(days=days - 1 - day)
        operations = [
            operation | {"time": (start + timedelta(seconds=50 * at)).isoformat()}
            for at, operation in enumerate(islice(trains(), ENTRIES_PER_DAY))
        ]
        assert not enter("long", rights, operations, at=start).refusal
    set_clock(line, rights, time=LAST_DAY + timedelta(hours=15), paused=True)
    (client := Client()).force_login(person, "django.contrib.auth.backends.ModelBackend")
    print(client.cookies["sessionid"].value)


if __name__ == "__main__":
    django.setup()
    fill(int(sys.argv[1]))
