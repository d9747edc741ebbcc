"""Every route in the URLconf, by every method, against everybody. A new route needs a row here."""

import copy
import json
import re

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from blockbook.people.models import Person
from interlock import Role
from tests.api.calls import REMARK, bearer
from tests.railway import description, new_line, new_person
from tests.robustness.world import furnished

ROLES = [role.value for role in Role]
ROOT = {"root"}  # administers the installation
ADMINS = ROOT | {"administrator"}
MASTERS = ADMINS | {"supervisor"}
READERS = ROOT | {*ROLES}
SIGNED_IN = READERS | {"outsider", "neighbour"}  # the neighbour has every role on another line
ANYBODY = SIGNED_IN | {"nobody"}
# A signaller who is a person must sign on first, and the walk's has not.
WRITERS = {"supervisor", "officer", "technician", "signaller's token"}

LINE, API = "lines/<line>/", "api/v1/lines/<line>/"
POST = LINE + "posts/<post>/"
BOOKS = ["block/", "es427/", "es460/", "orders/"]


def reads(who, start, *ends):
    return {start + end: {"GET": (who, 200)} for end in ends}


def form(who, answer=400):
    return {"GET": (who, 200), "POST": (who, answer)}


# By route and method: who gets in, and their answer. All others are refused, as are other methods.
# A request has no body unless SENT gives one, so 400 means that it got as far as being read.
ON_A_LIVE_LINE = {
    **reads(ANYBODY, "", "healthz", "readyz", "api/v1/docs/", "api/v1/schema/"),
    "metrics": {"GET": ({"root's token"}, 200)},
    "": {"GET": (SIGNED_IN, (200, 302))},  # somebody with one line is led on to it
    **reads(SIGNED_IN, "", "dashboard/", "figures/"),
    **reads(SIGNED_IN, "hand-signals/", "", "distances/", "head-and-tail/", "codes/"),
    **reads(SIGNED_IN, "guide/", "", "glossary/", "rules/"),
    **reads(READERS, LINE + "guide/", "", "glossary/", "rules/"),
    "setup/": {"GET": (ANYBODY, 302), "POST": (ANYBODY, 302)},
    "sign-in/": form(ANYBODY, 200) | {"PUT": (ANYBODY, 200)},
    "sign-out/": {"POST": (SIGNED_IN, 302)},
    "password/": form(SIGNED_IN, 200) | {"PUT": (SIGNED_IN, 200)},
    "language/": {"POST": (ANYBODY, 302)},
    "welcome/<person_id>/<token>/": {"GET": (ANYBODY, 302)},
    "join/<person_id>/<secret>/": {"GET": (ANYBODY, 410), "POST": (ANYBODY, 410)},
    "join/": {"GET": (ANYBODY, 200)},
    "join/<code>/": {"GET": (ANYBODY, 404), "POST": (ANYBODY, 404)},
    **{LINE + page: {} for page in ("operators/", "operators/qr-codes/", "change-post/")},
    "new-line/": form(ROOT),
    "new-line/timetable/": form(ROOT),
    "api/v1/proposals/line/": {"POST": (ROOT, 415)},
    **reads(READERS, LINE, "", "live/", "dashboard/", "sections/<section>/", "qr-codes/"),
    **reads(READERS, LINE, "figures/", "description.toml", "timetable/sample/"),
    **reads(READERS, LINE + "journal/", "", "<seq>/"),
    LINE + "journal/train/": {"GET": (READERS, 400)},
    **reads(READERS, LINE + "evidence/", "", "export/", "public-key/", "checkpoints/<number>/"),
    **reads(READERS, POST, "", "officer/"),
    **reads(READERS, POST + "books/", "orders/<seq>/"),
    **{POST + "books/" + book: form(READERS, 302) for book in BOOKS},
    POST + "operation/": {"GET": (READERS, 400), "POST": (WRITERS, 204)},
    **reads(READERS, LINE, "books/register/"),
    **reads(READERS, API, "books/register/"),
    POST + "close-day/": {"GET": (READERS, 200), "POST": ({"supervisor"}, 204)},
    POST + "detonators/": form(READERS),
    LINE + "faults/": form(READERS, 404),
    LINE + "alerts/<alert>/acknowledge/": {"POST": ({"supervisor"}, 204)},
    LINE + "copy/": form(ROOT),
    LINE + "edit/": form(ADMINS),
    LINE + "people/": form(ADMINS),
    LINE + "people/<person_id>/": form(ADMINS, 302),
    LINE + "people/list/": form(ADMINS),
    LINE + "archive/": form(ADMINS),
    LINE + "delete/": {"POST": (ADMINS, 400)},
    "installation/": form(ROOT),
    "installation/backup/": {"POST": (ROOT, 400)},
    LINE + "tokens/": form(ADMINS),
    LINE + "tokens/<token_id>/revoke/": {"POST": (ADMINS, 302)},
    LINE + "webhooks/": form(ADMINS),
    LINE + "webhooks/<endpoint>/": {"POST": (ADMINS, 302)},
    LINE + "webhooks/attempts/<attempt>/resend/": {"POST": (ADMINS, 302)},
    LINE + "timetable/": {"GET": (READERS, 200), "POST": (MASTERS, 400)},
    LINE + "timetable/confirm/": {"POST": (MASTERS, 302)},
    LINE + "timetable/<day>/": {"GET": (READERS, 200), "POST": (MASTERS, 302)},
    LINE + "timetable/<day>/copy/": form(MASTERS),
    LINE + "timetable/<day>/sheet/": {"GET": (READERS, 200)},
    LINE + "timetable/<day>/train/": form(MASTERS),
    **{LINE + "hall-clock/" + end: {} for end in ("", "ask/", "answer/")},
    LINE + "fresh-start/": {},
    API + "fresh-start/": {},
    LINE + "training/": {},
    LINE + "training/report/": {},
    LINE + "training/works-train/": {},
    "api/v1/": dict.fromkeys(["GET", "POST", "PUT", "PATCH", "DELETE"], (ANYBODY, 302)),
    **reads(SIGNED_IN, "api/v1/hand-signals/", "codes/", "head-and-tail/"),
    **{
        f"api/v1/hand-signals/{calculator}/": {"GET": (SIGNED_IN, 400)}
        for calculator in ("cover", "approach-board", "time-interval")
    },
    "api/v1/lines/": {"GET": (SIGNED_IN, 200), "POST": (ROOT, 400)},
    API: {"GET": (READERS, 200), "PUT": (ADMINS, 200)},
    **reads(READERS, API, "state/", "journal/", "events/", "export/", "checkpoints/", "alerts/"),
    **reads(READERS, API, "figures/", "faults/", "clock/", "robots/"),
    **reads(READERS, API + "posts/<post>/books/", *BOOKS),
    API + "operations/": {"POST": (WRITERS, 201)},
    API + "operations/batch/": {"POST": (WRITERS, 200)},
    API + "alerts/<alert>/acknowledge/": {"POST": ({"supervisor"}, 200)},
    API + "timetable/": {"GET": (READERS, 200), "POST": (MASTERS, 415)},
    API + "journal/search/": {"GET": (READERS, 400)},
    API + "timetable/days/": {"GET": (READERS, 200)},
    API + "timetable/days/<day>/": {"DELETE": (MASTERS, 204)},
    API + "timetable/days/<day>/copy/": {"POST": (MASTERS, 400)},
    API + "tokens/": form(ADMINS),
    API + "tokens/<token_id>/revoke/": {"POST": (ADMINS, 200)},
    API + "people/": form(ADMINS),
    API + "people/<person_id>/": {"PATCH": (ADMINS, 200)},
    **{API + "training/" + end: {} for end in ("mishaps/", "works-train/", "report/")},
    API + "training/mishaps/<mishap>/withdraw/": {},
    API + "webhooks/": form(ADMINS),
    API + "webhooks/<endpoint>/": {"PATCH": (ADMINS, 400), "DELETE": (ADMINS, 204)},
    API + "webhooks/attempts/": {"GET": (ADMINS, 200)},
    API + "webhooks/attempts/<attempt>/resend/": {"POST": (ADMINS, 202)},
}
ON_A_TRAINING_LINE = {
    LINE + "hall-clock/": form(MASTERS),
    LINE + "hall-clock/ask/": {"POST": (READERS - {"viewer"}, 400)},
    LINE + "hall-clock/answer/": {"POST": (MASTERS, 400)},
    LINE + "fresh-start/": {"GET": (MASTERS, 200), "POST": (MASTERS, 400)},
    API + "fresh-start/": {"POST": (MASTERS, 400)},
    LINE + "training/": form(MASTERS),
    LINE + "training/report/": {"GET": (MASTERS, 200)},
    LINE + "training/works-train/": {"POST": (ADMINS | {"signaller"}, 302)},
    API + "training/mishaps/": form(MASTERS),
    API + "training/mishaps/<mishap>/withdraw/": {"POST": (MASTERS, 404)},
    API + "training/works-train/": {"POST": (ADMINS | {"signaller in person"}, 409)},
    API + "training/report/": {"GET": (MASTERS, 400)},
    API + "clock/": {"GET": (READERS, 200), "POST": (MASTERS, 200)},
    API + "robots/": {"GET": (READERS, 200), "POST": (MASTERS, 200)},
    API + "operations/": {"POST": (WRITERS | ADMINS, 201)},
    API + "alerts/<alert>/acknowledge/": {"POST": (MASTERS, 200)},
}
ON_A_MEETING_LINE = {
    LINE + "operators/": form(ADMINS),
    LINE + "operators/qr-codes/": {"GET": (ADMINS, 302)},
    LINE + "change-post/": form(ADMINS | {"signaller"}),
}
TABLES = {"live": ON_A_LIVE_LINE, "training": ON_A_TRAINING_LINE, "meeting": ON_A_MEETING_LINE}
# A guest gets what a signaller gets, but for these. Another meeting's guest is an outsider.
NOT_FOR_GUESTS = {"password/", "dashboard/", "figures/", "api/v1/docs/", "api/v1/schema/"}
SENT = {
    API: description("coupled", id="line", kind="live"),
    API + "operations/": REMARK,
    API + "operations/batch/": {"operations": [REMARK]},
    POST + "operation/": {"steps": json.dumps([{"op": "remark"}]), "text": "Fog."},
    POST + "close-day/": {"date": "2024-06-01", "opened": 0},
    LINE + "webhooks/<endpoint>/": {"do": "pause"},
}


def routes(patterns=None, start=""):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        route = start + re.sub(r"<\w+:", "<", str(pattern.pattern))
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, route)
        else:
            yield route


def everybody(line):
    """Each as a person and, where there can be one, as a token."""
    other = new_line(id="other")
    people = {role: new_person(role, line, role) for role in ROLES} | {
        "root": new_person("root", is_admin=True),
        "outsider": new_person("outsider"),
        "neighbour": new_person("neighbour", other, *ROLES),
    }
    clients = {name: Client() for name in [*people, "nobody"]}
    for name, person in people.items():
        clients[name].force_login(person)
    tokens = {"root": bearer(), "neighbour": bearer(line=other)} | {
        role: bearer(role, line, [] if role in ("viewer", "administrator") else ["p1"])
        for role in Role
    }
    return clients | {f"{name}'s token": Client(headers=sent) for name, sent in tokens.items()}


def ask(client, method, route, values):
    """Nothing that it changes is kept, so that the next caller finds the same line."""
    path = "/" + re.sub(r"<(\w+)>", lambda name: str(values[name[1]]), route)
    cookies, body = copy.deepcopy(client.cookies), SENT.get(route, {})
    with transaction.atomic():
        if method == "POST" and not route.startswith("api/"):
            response = client.post(path, body)
        else:
            sent = "" if method == "GET" else json.dumps(body)
            scope = {"asgi.scope": {}}  # where a stream leaves its feed
            response = client.generic(method, path, sent, "application/json", **scope)
        if response.streaming:
            response.getvalue()
        transaction.set_rollback(True)
    client.cookies = cookies
    return response


def to_sign_in(response):
    return response.status_code == 302 and response.url.startswith("/sign-in/?next=")


def refusal(name, route, response):
    """Whether the answer is the refusal that is due to this caller."""
    if route == "metrics":
        return response.status_code == (403 if "token" in name else 401)
    if name != "nobody" and (route.startswith("api/") or "token" not in name):
        return response.status_code == 403
    if route.startswith("api/"):
        return response.status_code == 401
    return to_sign_in(response)


def test_every_route_has_a_row():
    assert set(routes()) == set(ON_A_LIVE_LINE)


@pytest.mark.slow
@pytest.mark.parametrize("kind", TABLES)
def test_everybody_gets_what_the_table_says(db, kind):
    line, values = furnished(kind)
    clients, wrong = everybody(line), []
    for route, row in TABLES[kind].items():
        takes_tokens = route.startswith("api/") or route == "metrics"
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE"):
            who, status = row.get(method, ((), None))
            # A method that is not there is tried by whoever may do most.
            if status is None and ask(clients["root"], method, route, values).status_code == 405:
                continue
            for name, client in clients.items():
                if who == ANYBODY and name not in ("nobody", "root"):
                    continue
                as_who = name.removesuffix("'s token")
                if name != as_who and not takes_tokens:
                    if as_who != "root":
                        continue
                    as_who = "nobody"  # the strongest token opens no page
                response = ask(client, method, route, values)
                if not {name, as_who, f"{name} in person"}.isdisjoint(who):
                    statuses = status if isinstance(status, tuple) else (status,)
                    right = response.status_code in statuses and not to_sign_in(response)
                else:
                    right = refusal(name, route, response)
                if not right:
                    wrong.append(f"{method} /{route} by {name}: {response.status_code}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.slow
@pytest.mark.parametrize("role", ["signaller", "outsider"])
def test_a_guest_gets_no_more_than_the_table_gives(db, role):
    line, values = furnished("meeting")
    home = line if role == "signaller" else new_line(id="other", kind="meeting")
    new_person("root", is_admin=True)  # Without one, the set-up page is open.
    client, wrong = Client(), []
    client.force_login(Person.with_guests.create(username="guest:1", name="Anna", guest_of=home))
    for route, row in (ON_A_LIVE_LINE | ON_A_TRAINING_LINE | ON_A_MEETING_LINE).items():
        for method in ("GET", "POST", "PUT", "PATCH", "DELETE"):
            who, status = row.get(method, ((), None))
            answer = ask(client, method, route, values)
            if {role, f"{role} in person"} & {*who} and route not in NOT_FOR_GUESTS:
                statuses = status if isinstance(status, tuple) else (status,)
                right = answer.status_code in statuses and not to_sign_in(answer)
            else:
                right = refusal(role, route, answer) or (not status and answer.status_code == 405)
            if not right:
                wrong.append(f"{method} /{route}: {answer.status_code}")
    assert not wrong, "\n".join(wrong)
