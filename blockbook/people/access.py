"""Checks access to every page that belongs to a line."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Concatenate

from django.http import Http404, HttpRequest, HttpResponseBase
from django.views.decorators.cache import never_cache

from blockbook.lines.models import Line, line_with_id
from blockbook.people.models import Person
from blockbook.people.rights import Rights, rights_on
from interlock import Post, Section


def person_of(request: HttpRequest) -> Person:
    assert isinstance(request.user, Person), "the middleware lets nobody in who is not signed in"
    return request.user


@dataclass(frozen=True)
class Visit:
    """A person on a line where they have a role."""

    line: Line
    rights: Rights

    def post(self, post: str) -> Post:
        if post not in self.line.layout.posts:
            raise Http404
        return self.line.layout.posts[post]

    def post_ever(self, post: str) -> Post:
        """Also finds a post that the line no longer has, because its books can still be read."""
        return self.line.layout.posts.get(post) or self._gone(post)

    def _gone(self, post: str) -> Post:
        if gone := self.line.layout_ever.posts.get(post):
            return gone
        raise Http404

    def section(self, section: str) -> Section:
        if section not in self.line.layout.sections:
            raise Http404
        return self.line.layout.sections[section]


def line_page(
    view: Callable[Concatenate[HttpRequest, Visit, ...], HttpResponseBase],
) -> Callable[..., HttpResponseBase]:
    @never_cache
    @wraps(view)
    def checked(request: HttpRequest, line: str, **path: Any) -> HttpResponseBase:
        rights = rights_on(line, person_of(request))
        if (found := line_with_id(line)) is None:
            raise Http404
        return view(request, Visit(found, rights), **path)

    return checked
