"""Keeps a sign-in going while it is used, and turns away pages that were drawn for another."""

import time
from collections.abc import Callable
from typing import Any

from django.contrib.auth.signals import user_logged_in
from django.contrib.sessions.backends.base import UpdateError
from django.db import Error
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from blockbook.people.models import Person

PERSON_HEADER = "Blockbook-Person"
RENEWED_KEY = "renewed"
RENEW_SECONDS = 24 * 3600

Respond = Callable[[HttpRequest], HttpResponse]


@receiver(user_logged_in)
def _note_the_time(request: HttpRequest, **kwargs: Any) -> None:
    request.session[RENEWED_KEY] = int(time.time())


def renewal(respond: Respond) -> Respond:
    """Gives a sign-in its full term again, once a day. Only a GET does it, so no entry waits."""

    def renewing(request: HttpRequest) -> HttpResponse:
        response, session = respond(request), request.session
        in_use = request.method == "GET" and session.accessed and isinstance(request.user, Person)
        if in_use and abs(time.time() - session.get(RENEWED_KEY, 0)) > RENEW_SECONDS:
            _note_the_time(request)
            try:
                session.save()
            except (Error, UpdateError):
                # A database that takes no writes must not keep the page from being read.
                session.modified = False
        return response

    return renewing


def same_person(respond: Respond) -> Respond:
    """A script names the person that its page was drawn for, and reloads if the answer does."""

    def checking(request: HttpRequest) -> HttpResponse:
        drawn_for = request.headers.get(PERSON_HEADER)
        if drawn_for and isinstance(request.user, Person) and drawn_for != str(request.user.pk):
            text = _("Somebody else has signed in on this browser. Nothing was entered.")
            notice = render_to_string("desk/notice.html", {"text": text})
            return HttpResponse(notice, status=409, headers={PERSON_HEADER: str(request.user.pk)})
        return respond(request)

    return checking
