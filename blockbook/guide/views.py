"""The guide's pages. Each is served by itself, and inside a line with that line's navigation."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from blockbook.guide.labels import labels
from blockbook.guide.passages import passage
from blockbook.guide.rules import SOURCES, look_up, rules_from
from blockbook.lines.models import Line
from blockbook.people.access import person_of
from blockbook.people.rights import rights_on
from interlock.systems import SYSTEMS


def _show(request: HttpRequest, line: str, page: str, context: dict[str, Any]) -> HttpResponse:
    if line:
        rights_on(line, person_of(request))
        context["line"] = get_object_or_404(Line, pk=line)
    context["pages"] = {
        name: reverse(name, args=[line] if line else []) for name in ("guide", "glossary", "rules")
    }
    return render(request, f"guide/{page}.html", context)


@require_safe
def guide(request: HttpRequest, line: str = "") -> HttpResponse:
    passages = [passage(system) for system in SYSTEMS]
    return _show(request, line, "guide", {"label": labels(), "passages": passages})


@require_safe
def glossary(request: HttpRequest, line: str = "") -> HttpResponse:
    return _show(request, line, "glossary", {})


@require_safe
def rules(request: HttpRequest, line: str = "") -> HttpResponse:
    """Show the rule that `cited` names, in a refusal's own words, or else every rule."""
    cited = request.GET.get("cited", "")
    sources, found = look_up(cited)
    if sources:
        return _show(request, line, "cited", {"sources": sources, "rules": found})
    chapters = [(source, rules_from(source)) for source in SOURCES]
    return _show(request, line, "rules", {"chapters": chapters})
