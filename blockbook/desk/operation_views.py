"""Makes entries from the desk. A button sends the steps that it showed, and what was typed."""

import json
from typing import Any

from django.core.exceptions import BadRequest
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from blockbook.desk import corrections
from blockbook.desk.buttons import KEYS
from blockbook.desk.forms import OperationForm
from blockbook.desk.questions import Question, question_before
from blockbook.journal.page_entries import Failure, enter_from_page
from blockbook.journal.state import post_key, section_key, snapshot_of
from blockbook.journal.writer import with_cited, with_random_fields
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.service.outages import notice_for_the_desk
from blockbook.text.wording import spoken
from blockbook.training.symptoms import Jammed, as_worked
from interlock import Event, Malformed, decide, describe_section, read_operation
from interlock.engine.catalogue import POST_STEPS, declaration_for, declarations
from interlock.model.rulebook import Meaning
from interlock.post.remarks import CORRECTION

LONGEST_RUN = 10


class Pressed:
    """Parses the button's part of a request. Only a tampered page gets it wrong."""

    def __init__(self, visit: Visit, post: str, sent: QueryDict) -> None:
        self.post, self.section = visit.post(post), sent.get("section", "")
        self.layout = layout = visit.line.layout
        try:
            self.steps: list[dict[str, Any]] = [dict(s) for s in json.loads(sent.get("steps", ""))]
            self.seen = int(sent["seen"]) if sent.get("seen") else None  # type: ignore[arg-type]
            op = self.steps[0]["op"]
            placed = self.section in layout.sections or (not self.section and op in POST_STEPS)
            if not (op in declarations() and placed and len(self.steps) <= LONGEST_RUN):
                raise BadRequest
        except (ValueError, TypeError, LookupError, RecursionError):
            raise BadRequest from None
        self.step = declaration_for(layout, op, self.section)

    @property
    def checks_staleness(self) -> bool:
        """Says whether a change since the page was drawn should block the operation.

        A stop, a fault or a remark is always entered. A section's panel cannot tell whether the
        post has changed.
        """
        return bool(self.step.guards) and (self.step.op in POST_STEPS) == (not self.section)

    def form(self, data: QueryDict | None = None, **initial: Any) -> OperationForm:
        place = self.layout, self.post.id, self.section
        return OperationForm(self.step, place, data, settled=self.steps[0], initial=initial)

    def requests(self, typed: dict[str, Any]) -> list[dict[str, Any]]:
        place = {"post": self.post.id, "section": self.section, "time": typed.get("time")}
        first, *rest = self.steps
        return [step | place for step in (first | typed, *rest)]


def _notice(request: HttpRequest, status: int, text: str, **more: Any) -> HttpResponse:
    return render(request, "desk/notice.html", {"text": text, **more}, status=status)


def _question(request: HttpRequest, question: Question) -> HttpResponse:
    """The answer sends the very same press again, so a change in between still turns it away."""
    sent = [(name, value) for name, values in request.POST.lists() for value in values]
    context = {
        "question": question,
        "steps": request.POST["steps"],
        "sent": [(name, value) for name, value in sent if name != "steps"],
        "action": request.path,
    }
    return render(request, "desk/question.html", context, status=409)


def _preview_text(visit: Visit, pressed: Pressed, typed: dict[str, Any]) -> str:
    """Returns what the entry would say as things stand, or why it would be refused."""
    line = visit.line
    try:
        request = pressed.requests(typed)[0]
        operation = read_operation(line.layout, request, line_clock(line), visit.rights.actor)
    except Malformed:
        return ""
    snapshot, operation = snapshot_of(line), with_cited(line, [], operation)
    outcome = decide(line.layout, snapshot.state, with_random_fields(line, snapshot, operation))
    if isinstance(outcome, Event):
        return spoken(outcome.says)
    return _("As things stand: %(obstacle)s") % {"obstacle": spoken(outcome.obstacle)}


def _preview(visit: Visit, pressed: Pressed, typed: QueryDict) -> HttpResponse:
    form = pressed.form(typed)
    form.is_valid()
    words = _preview_text(visit, pressed, form.typed)
    return HttpResponse(words, content_type="text/plain; charset=utf-8")


def _form_page(request: HttpRequest, visit: Visit, pressed: Pressed) -> HttpResponse:
    snapshot, section, first = snapshot_of(visit.line), pressed.section, pressed.steps[0]
    if pressed.step is CORRECTION and "untrue" not in first:
        asked = corrections.choice(visit, pressed.post.id, first.get("entry"))
        return render(
            request, "desk/correction.html", asked | {"line": visit.line, "pressed": pressed}
        )
    trains = set()
    if section and pressed.step.means not in (Meaning.OFFERS, Meaning.ADMITS):
        tracks = describe_section(visit.line.layout, snapshot.state, section)["tracks"].values()
        trains = {place["train"] for track in tracks for place in track["places"]}
    kind = pressed.step.kind_of(first)
    context = {
        "kind": kind,
        "key": KEYS[kind],
        "line": visit.line,
        "pressed": pressed,
        "steps": json.dumps(pressed.steps),
        "label": _(pressed.step.label),
        "foreseen": _preview_text(visit, pressed, {}),
        "form": pressed.form(train=trains.pop() if len(trains) == 1 else ""),
        "seen": snapshot.changed[section_key(section) if section else post_key(pressed.post.id)],
    }
    return render(request, "desk/operation.html", context)


def _enter(request: HttpRequest, visit: Visit, pressed: Pressed) -> HttpResponse:
    form = pressed.form(request.POST)
    if not form.is_valid():
        causes = (f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items())
        return _notice(request, 400, " ".join(causes))
    sent, key = pressed.requests(form.typed), request.headers.get("Idempotency-Key")
    seen = pressed.seen if pressed.checks_staleness else None
    try:
        requests = as_worked(visit.line, pressed.post.id, pressed.section, sent)
        if "sure" not in request.POST and (question := question_before(visit, requests)):
            return _question(request, question)
        result = enter_from_page(visit, requests, key=key, sent=sent, seen=seen)
    except Jammed as jam:
        return _notice(request, 409, str(jam))
    except (OperationalError, InterfaceError) as error:
        return notice_for_the_desk(error)
    if not isinstance(result, Failure):
        return HttpResponse(status=204)
    text = f"{form.label_of(result.field)}: {result.text}" if result.status == 400 else result.text
    more = {"title": result.title, "rule": result.rule, "line": visit.line}
    return _notice(request, result.status, text, stop=result.offers_stop and pressed, **more)


@require_http_methods(["GET", "POST"])
@line_page
def operation(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    """GET gives the operation's form. POST enters it, or gives a notice that says why not."""
    if request.method == "GET":
        pressed = Pressed(visit, post, request.GET)
        if "foresee" in request.GET:
            return _preview(visit, pressed, request.GET)
        return _form_page(request, visit, pressed)
    return _enter(request, visit, Pressed(visit, post, request.POST))
