"""Invents a meeting of model railways, and works its morning through the ordinary write path.

It is run as a script, so that it can fill the database of another checkout.
"""

import json
import sys
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import django

BRANCHES, POSTS_A_BRANCH, TRAINS = "abcde", 7, 260
OPENS, WORKED_FOR = datetime(2025, 6, 28, 8, tzinfo=UTC), timedelta(hours=4)
MINUTE = timedelta(minutes=1)
INTERVAL, RUNNING, STANDING = 20 * MINUTE, 3 * MINUTE, MINUTE
WAYS = [["hub", *(f"{branch}{n + 1}" for n in range(POSTS_A_BRANCH))] for branch in BRANCHES]
SECTIONS = {f"to-{far}": [near, far] for way in WAYS for near, far in pairwise(way)}
POSTS = {post: 3 * at for way in WAYS for at, post in enumerate(way)}


def description(name, posts, sections):
    return {
        "id": name,
        "kind": "training",
        "posts": [{"id": post, "km": km} for post, km in posts.items()],
        "sections": [
            {"id": section, "system": "telephone", "track": "double", "posts": ends}
            for section, ends in sections.items()
        ],
    }


def timetable():
    """Each branch has a train each way at every interval, and no two start together."""
    from blockbook.timetables.plan import Call, Train

    ways = [*WAYS, *(way[::-1] for way in WAYS)]
    for number in range(TRAINS):
        leaves = OPENS + INTERVAL * number / len(ways) + number % 7 * MINUTE / 6
        calls = []
        for post in ways[number % len(ways)]:
            calls.append(Call(post, leaves - STANDING, leaves))
            leaves += RUNNING + STANDING
        yield Train(str(1000 + number), tuple(calls))


def morning(trains):
    """Gives the operations of trains that run to time, by the minute in which they are made."""
    section_between = {frozenset(ends): section for section, ends in SECTIONS.items()}
    minutes = defaultdict(list)
    for train in trains:
        for here, there in pairwise(train.calls):
            section = section_between[frozenset({here.post, there.post})]
            about = {"train": train.number, "section": section}
            for op, call in (("A", here), ("B", there), ("C", here), ("Cz", there)):
                minutes[here.leaves.replace(second=0)].append(about | {"op": op, "post": call.post})
            minutes[there.arrives.replace(second=0)] += [
                about | {"op": "D", "post": there.post, "complete": True},
                about | {"op": "Dz", "post": here.post},
            ]
    return sorted(each for each in minutes.items() if each[0] < OPENS + WORKED_FOR)


def fill():
    """Returns a session for each post. Everybody may do everything, so every button is drawn."""
    from django.test import Client

    from blockbook.journal.new_lines import open_line
    from blockbook.journal.writer import enter
    from blockbook.people.models import Person
    from blockbook.people.rights import rights_on
    from blockbook.timetables import plan
    from blockbook.training.clock import set_clock

    people = {post: Person.objects.create(username=post, is_admin=True) for post in POSTS}
    rights, trains = rights_on("meeting", people["hub"]), list(timetable())
    line = open_line(description("meeting", POSTS, SECTIONS), rights.actor)
    plan.store(line, OPENS.date(), trains)
    set_clock(line, rights, time=OPENS + WORKED_FOR, rate=6, paused=True)
    for minute, operations in morning(trains):
        refusal = enter(line.pk, rights, operations, at=minute).refusal
        assert not refusal, refusal
    for post in POSTS:
        line.robots.create(post=post, duty="timetable")
    sessions = {}
    for post, person in people.items():
        (client := Client()).force_login(person, "django.contrib.auth.backends.ModelBackend")
        sessions[post] = client.cookies["sessionid"].value
    return sessions


def entries(since):
    """Lists the entries made since a time, each with the neighbour who waits for it."""
    from blockbook.journal.models import Entry

    return [
        (entry.seq, entry.section, *{*SECTIONS[entry.section]} - {entry.post}, made * 1000)
        for entry in Entry.objects.filter(line="meeting", section__in=SECTIONS).order_by("seq")
        if (made := entry.record.recorded_at.timestamp()) >= float(since)
    ]


if __name__ == "__main__":
    django.setup()
    print(json.dumps({"fill": fill, "entries": entries}[sys.argv[1]](*sys.argv[2:])))
