"""One navigation on every page of a line, and the demo's way in."""

import re

import pytest
from django.contrib.auth.signals import user_logged_in

from blockbook.demo.visitor import open_line_for, welcome
from blockbook.journal.writer import enter
from blockbook.lines.models import Line
from blockbook.people.links import welcome_path
from blockbook.people.rights import rights_on
from tests.railway import new_line, new_person

pytestmark = pytest.mark.django_db


def navigation(client, path):
    (found,) = re.findall(r'<nav class="(?:line|menu)-nav".*?</nav>', client.get(path).text, re.S)
    return found


@pytest.mark.parametrize("page", ["", "journal/", "guide/", "posts/p2/", "posts/p1/books/block/"])
def test_a_signaller_has_the_way_back_to_their_own_desk(client, page):
    line = new_line()
    client.force_login(person := new_person("signaller", line, "signaller"))
    assert "My desk" not in navigation(client, f"/lines/line/{page}")
    enter(line.pk, rights_on(line.pk, person), [{"op": "sign_on", "post": "p1"}])
    assert 'href="/lines/line/posts/p1/">My desk' in navigation(client, f"/lines/line/{page}")


@pytest.mark.parametrize("role", ["viewer", "signaller", "supervisor", "administrator"])
def test_a_role_is_offered_only_pages_that_it_may_open(client, role):
    client.force_login(new_person("somebody", new_line(kind="training"), role))
    found = navigation(client, "/lines/line/")
    assert {client.get(url).status_code for url in re.findall('href="(.*?)"', found)} == {200}
    assert ("Set-up" in found) == (role == "administrator")
    assert ("Instructor" in found) == (role in ("supervisor", "administrator"))


def test_the_demos_train_waits_for_the_visitor(client):
    visitor = new_person("visitor", is_admin=True)
    assert open_line_for(visitor).clock_paused
    user_logged_in.connect(welcome)
    try:
        client.get(welcome_path(visitor))
    finally:
        user_logged_in.disconnect(welcome)
    assert not Line.objects.get().clock_paused
    desk = client.get("/lines/demo/posts/heidebeek/").text
    assert "Offer train 3014" in desk
    assert "3014, planned at 09:00" in desk
