"""Joining a meeting by its code, changing posts, and what a guest can never be."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import pairwise
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, connection
from django.test import Client
from django.utils import timezone

from blockbook.journal.state import snapshot_of
from blockbook.live.page_feed import page_feed
from blockbook.live.permissions import still_allowed
from blockbook.meetings import codes, guests
from blockbook.meetings.models import JoinCode
from blockbook.people import guest_names
from blockbook.people.models import Person, Token
from blockbook.people.rights import rights_on
from blockbook.server.rate_limits import WRONG_CODES
from blockbook.service.logs import without_secrets
from tests.printing.files import BOOKS, pages
from tests.railway import new_line, new_person, work
from tests.robustness.test_rates import Limiter

OPERATORS, CHANGE, DESK = (
    f"/lines/line/{end}/" for end in ("operators", "change-post", "posts/p1")
)


@pytest.fixture
def code(db):
    return codes.issue(new_line(kind="meeting"))


@pytest.fixture
def organiser(code):
    return signed_in(new_person("olga", code.line, "administrator"))


def signed_in(person):
    client = Client()
    client.force_login(person)
    return client


def joined(code, name="Anna", post="p1", client=None, **more):
    client = client or Client()
    answer = client.post(code.path(), {"name": name, "post": post, **more})
    assert answer.url == f"/lines/{code.line_id}/posts/{post}/"
    return client


def holders(line):
    line.refresh_from_db()
    return {id: p.on_duty.name for id, p in snapshot_of(line).state.posts.items() if p.on_duty}


def test_opening_the_link_joins_nobody(code, client):
    page = client.get(code.path("p1"), headers={"Accept-Language": "de"})
    assert "Ihr Name" in page.text
    assert not code.line.guests.exists()
    assert "sessionid" not in client.cookies


def test_a_code_is_read_as_people_type_it(code, client):
    typed = f" {code.grouped.lower().replace('-', ' ')} "
    assert client.get("/join/", {"code": typed}, follow=True).context["line"] == code.line


def test_scanning_again_keeps_the_guest_and_gives_up_the_old_post(code):
    anna = joined(code)
    assert anna.get(code.path("p1")).url == DESK
    joined(code, "Other", "p2", anna)
    assert holders(code.line) == {"p2": "[guest] Anna"}
    assert code.line.guests.count() == 1


def test_a_form_sent_twice_makes_one_guest(code):
    ticket = guests.new_ticket()
    joined(code, ticket=ticket)
    assert joined(code, ticket=ticket).get(DESK).status_code == 200
    assert code.line.guests.count() == 1


def test_two_guests_with_one_name_are_told_apart(code):
    joined(code)
    joined(code, "anna", "p2")
    assert holders(code.line) == {"p1": "[guest] Anna", "p2": "[guest] anna 2"}


def test_an_account_joins_as_itself_and_keeps_its_roles(code, live_line):
    person = new_person("bert", live_line, "supervisor")
    assert joined(code, client=signed_in(person)).get("/lines/live/").status_code == 200
    assert holders(code.line) == {"p1": "Bert"}
    assert rights_on("live", person).roles == {"supervisor"}


def test_a_held_post_is_taken_after_a_question_and_its_holder_is_told(code, client):
    anna = joined(code)
    asked = client.post(code.path(), {"name": "Bert", "post": "p1", "taken_from": "guest:0"})
    assert (asked.status_code, code.line.guests.count()) == (409, 1)
    bert = joined(code, "Bert", taken_from=asked.context["chosen"].holder.id)
    assert holders(code.line) == {"p1": "[guest] Bert"}
    assert "[guest] Bert relieved you of" in anna.get(DESK).text
    assert "relieved you" not in bert.get(DESK).text
    assert "[guest] Anna is relieved of" in bert.get(BOOKS + "block/").text


def test_a_question_about_a_post_gives_up_nothing(code):
    anna, _bert = joined(code), joined(code, "Bert", "p2")
    assert anna.post(CHANGE, {"post": "p2"}).status_code == 409
    assert anna.post(CHANGE, {"post": "gone"}).status_code == 400
    assert holders(code.line)["p1"] == "[guest] Anna"


@pytest.mark.slow
def test_of_two_who_pick_one_post_at_once_one_is_asked(committing):
    code, answers, start = codes.issue(new_line(kind="meeting")), [], threading.Barrier(2)

    def pick(name):
        start.wait()
        answers.append(Client().post(code.path(), {"name": name, "post": "p1"}).status_code)
        connection.close()

    threads = [threading.Thread(target=pick, args=[name]) for name in ("Anna", "Bert")]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (sorted(answers), code.line.guests.count()) == ([302, 409], 1)


@pytest.mark.parametrize("kind", ["live", "training"])
def test_other_lines_take_no_guests_and_no_post_is_taken_over(db, kind, client):
    line = new_line(kind=kind)
    with pytest.raises(PermissionDenied):
        codes.issue(line)
    forged = JoinCode.objects.create(line=line, code="A" * 8, expires_at=timezone.now())
    assert client.post(forged.path(), {"name": "Anna", "post": "p1"}).status_code == 404
    first, second = (rights_on("line", new_person(name, line, "signaller")) for name in "ab")
    work(line, "p1", "sign_on", first)
    assert work(line, "p1", "sign_on", second, take_over=True).record.refused.code == "post_held"


def test_a_code_runs_out_and_can_be_extended_replaced_and_withdrawn(code, organiser, client):
    anna = joined(code)
    JoinCode.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.post(code.path(), {"name": "Bert", "post": "p2"}).status_code == 410
    joined(code, post="p2", client=anna)
    for do, status in [("extend", 200), ("open", 200), ("replace", 404)]:
        organiser.post(OPERATORS, {"do": do})
        assert client.get(code.path()).status_code == status
    organiser.post(OPERATORS, {"do": "close"})
    assert not JoinCode.objects.exists()
    assert anna.get(DESK).status_code == 200


def test_only_wrong_codes_count_against_an_address():
    limiter = Limiter()
    assert limiter.admits(200, "/join/RIGHT/") == 200
    assert limiter.admits(200, "/join/WRONG/", 404) == WRONG_CODES.burst
    assert not limiter.ask("/join/RIGHT/")
    assert limiter.ask("/join/RIGHT/", address="b")
    assert limiter.ask("/sign-in/", method="POST")


@pytest.mark.slow
def test_twenty_phones_at_one_address_join_together(site):
    names = [f"p{number}" for number in range(20)]
    sections = [{"id": a, "posts": [a, b], "system": "telephone"} for a, b in pairwise(names)]
    line = new_line(
        "telephone", kind="meeting", posts=[{"id": n, "name": n} for n in names], sections=sections
    )
    address = site.rstrip("/") + codes.issue(line).path()

    def phone(post):
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        page = browser.open(address).read().decode()
        fields = dict(re.findall(r'name="(csrfmiddlewaretoken|ticket)" value="([^"]+)"', page))
        sent = urlencode(fields | {"name": "Anna", "post": post}).encode()
        return browser.open(address, sent).url.split("/")[-2]

    with ThreadPoolExecutor(len(names)) as pool:
        assert list(pool.map(phone, names)) == names
    assert len({*holders(line).values()}) == len(names)


def test_a_removed_guests_stream_ends(code, organiser):
    session, guest = joined(code).session.session_key, code.line.guests.get()
    feed = page_feed(code.line, guest, ())
    feed.session_key = session
    assert still_allowed("line", [feed]) == {feed}
    assert not still_allowed("other", [feed])
    organiser.post(OPERATORS, {"do": f"remove {guest.actor.id}"})
    assert not still_allowed("line", [feed])


def test_the_log_hides_a_code(code):
    assert code.grouped not in without_secrets(f"Error: {code.path('p1')}")


def test_a_removed_guest_is_out_and_an_account_keeps_its_other_roles(code, organiser):
    bert = new_person("bert", code.line, "viewer")
    anna, _bert = joined(code), joined(code, post="p2", client=signed_in(bert))
    for person in (code.line.guests.get(), bert):
        organiser.post(OPERATORS, {"do": f"remove {person.actor.id}"})
    assert holders(code.line) == {}
    assert anna.get(DESK).url.startswith("/sign-in/")
    assert rights_on("line", bert).roles == {"viewer"}


def test_a_guest_who_signs_out_or_joins_another_meeting_frees_the_post(code):
    joined(code).post("/sign-out/")
    bert = joined(codes.issue(new_line(id="other", kind="meeting")), client=joined(code, "Bert"))
    assert holders(code.line) == {}
    assert bert.get(DESK).status_code == 403


def test_a_guest_is_no_account_and_gets_no_role(code):
    joined(code)
    guest, root = code.line.guests.get(), signed_in(new_person("root", is_admin=True))
    assert root.post(f"/lines/line/people/{guest.pk}/", {"do": "link"}).status_code == 404
    with pytest.raises(PermissionDenied):
        guest.appointments.create(line=code.line, role="supervisor")
    with pytest.raises(IntegrityError):
        code.line.guests.update(is_admin=True)


@pytest.mark.parametrize(
    "name",
    [
        "[guest] A",
        "［guest］",
        "\u202eAnna",
        "\u0336A",
        "A" + "\u0336" * 9,
        "\u3164",
        "-",
        "A" * 31,
    ],
)
def test_a_name_cannot_hide_or_repeat_the_mark(name):
    with pytest.raises(ValidationError):
        guest_names.cleaned(name)


@pytest.mark.parametrize("name", ["Jürgen", "Zoë d’Hondt-Ng", "'t Hart", "प्रिया", "李明", "Jan 2"])
def test_real_names_are_taken(name):
    assert guest_names.cleaned(name) == name


@pytest.mark.parametrize("name", ["[guest] Anna", "［Guest］ Anna", "[gu\u200best] Anna"])
def test_an_account_or_token_cannot_pass_for_a_guest(name):
    assert Person(name=name).actor.name[0] == Token(name=name).actor.name[0] == "("


def test_files_mark_the_guest_and_the_model(code):
    anna = joined(code)
    sheet = anna.get(BOOKS + "block/?format=csv")
    assert 'filename="model-line-' in sheet["Content-Disposition"]
    for text in (sheet.text, pages(anna.get(BOOKS + "block/?format=pdf"))[0]):
        assert "[guest] Anna" in text
        assert "model railway" in text.lower()
        assert "training" not in text.lower()
    entry = anna.get("/api/v1/lines/line/journal/").json()["results"][-1]
    assert (entry["actor"], entry["actor_id"][:6]) == ("[guest] Anna", "guest:")
    export = anna.get("/api/v1/lines/line/export/").getvalue().decode()
    assert json.dumps("[guest] Anna") in export
