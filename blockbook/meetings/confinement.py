"""Keeps guests from the pages that belong to no line. `rights_on` keeps them from other lines."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from blockbook.people.models import Person

OPEN_PAGES = ("/", "/sign-out/")
OPEN_FOLDERS = ("/guide/", "/hand-signals/")
CLOSED_THOUGH_PUBLIC = ("/api/v1/docs/", "/api/v1/schema/")


def _is_open(path: str, view: Callable[..., Any]) -> bool:
    if not getattr(view, "login_required", True):
        return path not in CLOSED_THOUGH_PUBLIC
    return path in OPEN_PAGES or path.startswith(OPEN_FOLDERS)


class GuestConfinement(MiddlewareMixin):
    """A new page that asks for a sign-in is closed to guests until it is listed here."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: dict[str, Any]
    ) -> None:
        if "line" in kwargs or _is_open(request.path_info, view):
            return
        if isinstance(request.user, Person) and request.user.is_guest:
            raise PermissionDenied(_("This page is not for guests."))
