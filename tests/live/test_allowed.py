from datetime import timedelta

from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from blockbook.live.feed import SCOPE_KEY
from blockbook.live.permissions import still_allowed
from blockbook.people.models import Token
from blockbook.people.tokens import revoke
from tests.api.calls import bearer
from tests.railway import new_person


def feed_of(client):
    scope = {}
    client.get("/api/v1/lines/line/events/", **{"asgi.scope": scope})
    return scope[SCOPE_KEY]


def signed_in(person):
    client = Client()
    client.force_login(person)
    return feed_of(client)


def test_one_check_tells_all_the_callers_apart(line, django_assert_num_queries):
    people = [new_person(f"viewer-{n}", line, "viewer") for n in range(5)]
    stays, expired, new_password, no_role, inactive = feeds = [*map(signed_in, people)]
    others = [signed_in(new_person("administrator", is_admin=True)), signed_in(people[1])]
    token, revoked = (feed_of(Client(headers=bearer())) for _ in range(2))
    feeds += [*others, token, revoked]
    assert still_allowed("line", feeds) == {*feeds}

    past = timezone.now() - timedelta(seconds=1)
    Session.objects.filter(pk=expired.session_key).update(expire_date=past)
    new_password.caller.set_password("another one")
    new_password.caller.save()
    no_role.caller.appointments.all().delete()
    inactive.caller.is_active = False
    inactive.caller.save()
    revoke(Token.objects.filter(pk=revoked.caller.pk))
    with django_assert_num_queries(4):
        assert still_allowed("line", feeds) == {stays, *others, token}
