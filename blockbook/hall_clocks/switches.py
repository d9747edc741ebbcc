"""Turns following and serving on and off."""

import re
from typing import Any

from django.db import transaction
from django.utils import timezone

from blockbook.background.jobs import nudge
from blockbook.hall_clocks.addresses import target_of
from blockbook.hall_clocks.jobs import keep_the_clocks
from blockbook.hall_clocks.models import LONGEST_NAME, FollowedClock, ServedClock, Source
from blockbook.hall_clocks.readings import is_name
from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training.clock import must_instruct
from blockbook.webhooks.targets import BadTarget
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say


def _check_name(name: str) -> None:
    if not is_name(name):
        cause = _("A clock's name is one line of at most {most} characters.")
        raise Malformed("name", say(cause, most=LONGEST_NAME))


def _is_served(name: str, but_for: Line | None = None) -> bool:
    served = (clock for clock in ServedClock.objects.all() if clock.line != but_for)
    return any(clock.name.casefold() == name.casefold() for clock in served)


def _check_url(source: str, url: str, hall_network: bool) -> None:
    try:
        target = target_of(url, hall_network)
        target.addresses()
    except BadTarget as error:
        raise Malformed("url", say("{cause}", cause=str(error))) from None
    # JMRI's other routes work the layout, and a query could be taken for a change.
    if source == Source.JMRI and not re.fullmatch(r"/|[^?]*/json/time/?", target.path):
        cause = _("Give JMRI's address without a path, or ending in /json/time.")
        raise Malformed("url", say(cause))


def _changed(line: Line) -> None:
    touch(line)
    transaction.on_commit(lambda: nudge(keep_the_clocks), robust=True)


def check_following(source: str, name: str = "", url: str = "", hall_network: bool = False) -> None:
    """May look a host up, so it must not be called under a line's lock."""
    if name:
        _check_name(name)
    if source != Source.MRCLOCK:
        _check_url(source, url, hall_network)
    elif _is_served(name):
        raise Malformed("name", say(_("Blockbook itself serves a clock of this name.")))


def follow(
    line: Line,
    rights: Rights,
    source: str,
    name: str = "",
    url: str = "",
    hall_network: bool = False,
) -> None:
    """The caller has passed the same values to `check_following`."""
    must_instruct(rights, line.layout)
    address = {} if source == Source.MRCLOCK else {"url": url, "hall_network": hall_network}
    wanted = {"line": line, "source": source, "name": name, **address}
    with locked(line.pk) as line:
        if not FollowedClock.objects.filter(**wanted).exists():
            # A new row has a new key, so that an answer from the old clock is not taken for it.
            FollowedClock.objects.filter(line=line).delete()
            FollowedClock.objects.create(**wanted, since=timezone.now())
            _changed(line)


def stop_following(line: Line, rights: Rights) -> None:
    """The line's own clock goes on from where the hall's has brought it."""
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        FollowedClock.objects.filter(line=line).delete()
        _changed(line)


def serve(line: Line, rights: Rights, name: str) -> None:
    must_instruct(rights, line.layout)
    _check_name(name)
    followed = FollowedClock.objects.filter(source=Source.MRCLOCK)
    if _is_served(name, line) or any(c.name.casefold() == name.casefold() for c in followed):
        raise Malformed("name", say(_("Another clock in the hall has this name.")))
    with locked(line.pk) as line:
        ServedClock.objects.update_or_create(line=line, defaults={"name": name})
        _changed(line)


def stop_serving(line: Line, rights: Rights) -> None:
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        ServedClock.objects.filter(line=line).delete()
        _changed(line)


def on_archived(line: Line, **kwargs: Any) -> None:
    """Frees the clocks' names for the next meeting, whose hall will have the same ones."""
    FollowedClock.objects.filter(line=line).delete()
    ServedClock.objects.filter(line=line).delete()
    line.clock_stop_requests.all().delete()
