"""A prepared query gives what the ORM gives, whatever values it is run with."""

from datetime import timedelta

import pytest
from django.contrib.sessions.backends.db import SessionStore as UsualStore
from django.db.models import Max
from django.utils import timezone

from blockbook.db.prepared import prepared
from blockbook.journal.models import Entry
from blockbook.lines.models import Line, line_with_id
from blockbook.people.sessions import SessionStore
from tests.railway import work


def entries(line_id, ops, after, day):
    found = Entry.objects.filter(line=line_id, op__in=ops, seq__gt=after, day__lte=day)
    return found.exclude(post="").order_by("-seq")


def columns(rows):
    return [{f.name: f.value_from_object(row) for f in row._meta.concrete_fields} for row in rows]


@pytest.fixture
def today(line):
    work(line, "p1", "A", train="7")
    return work(line, "p2", "B", train="7").day


def test_it_is_built_once_for_each_shape_and_follows_its_values(line, today):
    built = []
    fetch = prepared(lambda *values: built.append(values) or entries(*values))
    cases = [
        (2, line.pk, ("A", "B"), 0, today),
        (1, line.pk, ("A", "B"), 1, today),
        (1, line.pk, ("'; -- %s", "A"), 0, today),
        (0, line.pk, ("A", "B"), 0, today - timedelta(days=1)),
        (0, "other", ("A", "B"), 0, today),
        (1, line.pk, ("B",), 0, today),
        (0, line.pk, (), 0, today),
    ]
    for count, *values in cases:
        assert columns(fetch(*values)) == columns(entries(*values))
        assert len(fetch(*values)) == count
    assert len(built) == 3


def test_times_flags_and_json_come_back_as_the_orm_gives_them(line):
    Line.objects.update(clock_set_at=timezone.now(), clock_paused=True, editions=[[0, "é"]])
    assert columns([line_with_id(line.pk)]) == columns(Line.objects.all())
    assert line_with_id("other") is None


def test_plain_values_come_as_tuples(line, today):
    @prepared
    def last_by_post(line_id):
        rows = Entry.objects.filter(line=line_id).exclude(post="")
        return rows.values_list("post", "day").annotate(Max("seq")).order_by("post")

    assert last_by_post(line.pk) == [("p1", today, 1), ("p2", today, 2)]


def test_a_session_that_django_stored_is_read_until_it_expires(db):
    usual = UsualStore()
    usual["person"] = "7"
    usual.save()
    assert SessionStore(usual.session_key).load() == {"person": "7"}
    usual.model.objects.update(expire_date=timezone.now())
    expired = SessionStore(usual.session_key)
    assert (expired.load(), expired.session_key) == ({}, None)
