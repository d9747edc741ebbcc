from functools import cached_property
from typing import Any

from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request

from blockbook.lines.models import Line
from blockbook.people.models import Person, Token
from blockbook.people.rights import Caller, rights_on


def caller_of(request: Request) -> Caller:
    caller: object = request.user
    assert isinstance(caller, Person | Token)
    return caller


class LineView(GenericAPIView[Any]):
    """A route under one line. Nobody gets further than this without a role on it."""

    metadata_class = None  # the schema describes the routes, so OPTIONS does not

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        self.rights = rights_on(self.kwargs["line"], caller_of(request))

    @cached_property
    def line(self) -> Line:
        return Line.objects.get(pk=self.kwargs["line"])

    @cached_property
    def post_id(self) -> str:
        if self.kwargs["post"] not in self.line.layout.posts:
            raise Http404(_("The line has no post “%(post)s”.") % self.kwargs)
        return str(self.kwargs["post"])

    def get_serializer_context(self) -> dict[str, Any]:
        making_schema = getattr(self, "swagger_fake_view", False)
        return {} if making_schema else {"zone": self.line.layout.zone}
