"""The navigation that every page of a line has."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import template
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import UNREADABLE
from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.people.rights import Rights, rights_on
from blockbook.training.clock import may_instruct

register = template.Library()

DESKS = ("desk", "both-ends", "officer")
"""These pages need their height, so their navigation is in the menu."""
LIVE = (*DESKS, "dashboard", "training", "operators", "hall-clock")
SET_UP = ("archive", "delete", "edit", "copy", "people", "qr-codes", "tokens", "webhooks")


@dataclass(frozen=True)
class Link:
    words: str
    url: str
    current: bool
    open_faults: int = 0


def _own_desks(request: HttpRequest, line: Line, rights: Rights) -> list[Link]:
    # The pages of a damaged line must still open, because its evidence is on them.
    with suppress(*UNREADABLE):
        state = snapshot_of(line).state
        return [
            Link(post.name, url := reverse("desk", args=[line.pk, post.id]), url == request.path)
            for post in line.layout.posts.values()
            if rights.on_duty(state, post.id)
        ]
    return []


def _pages(request: HttpRequest, line: Line, rights: Rights, *, is_live: bool) -> list[Link]:
    home = reverse("line", args=[line.pk])

    def link(name: str, words: str, open_faults: int = 0) -> Link:
        url = reverse(name, args=[line.pk])
        return Link(words, url, request.path.startswith(url), open_faults)

    pages = [
        Link(_("Posts"), home, request.path == home),
        link("dashboard", _("Dashboard")),
        link("timetable", _("Timetable")),
        link("train-register", _("Train register")),
        link("journal", _("Journal")),
        # A live page stays open for hours, and its count would go stale.
        link("faults", _("Fault reports"), 0 if is_live else line.faults.open().count()),
        link("figures", _("Figures")),
        link("evidence", _("Evidence")),
    ]
    if line.layout.meeting and rights.is_administrator:
        pages.insert(1, link("operators", _("Operators")))
    if may_instruct(rights, line.layout):
        pages.append(link("training", _("Instructor")))
    if rights.is_administrator:
        inside = request.path.removeprefix(home).partition("/")[0] in SET_UP
        pages.append(Link(_("Set-up"), f"{home}#set-up", inside))
    return [*pages, link("guide", _("Guide"))]


@register.simple_tag(takes_context=True)
def navigation(context: template.Context) -> dict[str, Any] | None:
    """Give the person's own desks and the pages of their role, or None outside a line."""
    # The page that copies a line knows it as `original`.
    request, line = context.get("request"), context.get("line") or context.get("original")
    if not (request and isinstance(line, Line) and isinstance(request.user, Person)):
        return None
    try:
        rights = rights_on(line.pk, request.user)
    except PermissionDenied:
        return None
    page = request.resolver_match.url_name if request.resolver_match else ""
    return {
        "in_menu": page in DESKS,
        "desks": _own_desks(request, line, rights),
        "pages": _pages(request, line, rights, is_live=page in LIVE),
    }
