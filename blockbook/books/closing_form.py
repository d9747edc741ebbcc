"""The desk's dialog that closes a post's day, and signs off in the same press."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods

from blockbook.books.closings import closing_of, needs_closing
from blockbook.journal.page_entries import Failure, enter_from_page
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.service.outages import notice_for_the_desk
from blockbook.text.wording import spoken
from interlock.post.day_end import CLOSE_DAY, usual_day
from interlock.post.duty import SIGN_OFF
from interlock.post.handover import to_hand_over


class ClosingForm(forms.Form):
    date = forms.DateField()
    stays = forms.BooleanField(required=False)
    text = forms.CharField(
        label=gettext_lazy("Remark"),
        required=False,
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    seen = forms.IntegerField(required=False, help_text="The last change that the dialog showed.")
    opened = forms.IntegerField(min_value=0, max_value=2**53 - 1, help_text="The journal's head.")


class DayEnd:
    """Holds how a post stands for the person who is about to close its day."""

    def __init__(self, visit: Visit, post: str) -> None:
        self.line, self.post = visit.line, visit.post(post)
        self.now, self.snapshot = line_clock(self.line), snapshot_of(self.line)
        self.holds = visit.rights.on_duty(self.snapshot.state, post)
        self.seen = self.snapshot.last_change_around(self.line.layout, post)

    @property
    def matters(self) -> list[str]:
        found = to_hand_over(self.line.layout, self.snapshot.state, self.post.id, self.now)
        return [spoken(matter) for matter in found]

    def days(self) -> list[date]:
        """Offer yesterday too, while its page has entries that no close has followed."""
        today = self.now.date()
        before = today - timedelta(days=1)
        return [before, today] if needs_closing(self.line, self.post.id, before) else [today]

    def is_closed(self, day: date) -> bool:
        closing = closing_of(self.line, self.post.id, day)
        return closing is not None and not closing.later

    def requests(self, day: date, stays: bool, text: str) -> list[dict[str, Any]]:
        """A day that is closed is closed again only for a new entry or a remark."""
        close = {"op": CLOSE_DAY.op, "date": day.isoformat(), **({"text": text} if text else {})}
        steps = [close] if text or not self.is_closed(day) else []
        steps += [{"op": SIGN_OFF.op}] if self.holds and not stays else []
        return [step | {"post": self.post.id} for step in steps]

    def outlook(self, day: date, stays: bool) -> str:
        """Say what the press will do."""
        text = _("This closes the page of %(day)s.")
        if self.is_closed(day):
            text = _("The page of %(day)s is closed already, and nothing has been entered since.")
        sentences = [text % {"day": date_format(day, "l j F")}]
        if self.holds:
            sentences.append(_("You stay on duty.") if stays else _("You sign off."))
        return " ".join(sentences)


def _dialog(request: HttpRequest, end: DayEnd) -> HttpResponse:
    days = end.days()
    day = max(usual_day(end.now, end.line.layout.zone), days[0])
    context = {"line": end.line, "end": end, "days": days, "day": day, "form": ClosingForm()}
    return render(request, "books/close_day.html", context | {"outlook": end.outlook(day, False)})


def _outlook(end: DayEnd, typed: QueryDict) -> HttpResponse:
    form = ClosingForm(typed)
    given = form.cleaned_data if form.is_valid() else None
    words = end.outlook(given["date"], given["stays"]) if given else ""
    return HttpResponse(words, content_type="text/plain; charset=utf-8")


def _notice(request: HttpRequest, failure: Failure) -> HttpResponse:
    context = {"text": failure.text, "title": failure.title, "rule": failure.rule}
    return render(request, "desk/notice.html", context, status=failure.status)


def _enter(request: HttpRequest, visit: Visit, end: DayEnd) -> HttpResponse:
    form = ClosingForm(request.POST)
    if not form.is_valid():
        return _notice(request, Failure(400, _("Nothing was entered. Open this form again.")))
    given = form.cleaned_data
    sent = {"date": given["date"].isoformat(), "stays": given["stays"], "text": given["text"]}
    closing = closing_of(end.line, end.post.id, given["date"])
    pressed_before = closing is not None and closing.row.seq > given["opened"]
    requests = end.requests(given["date"], given["stays"], given["text"])
    if not requests:
        return HttpResponse(status=204)
    if not pressed_before and given["seen"] is not None and end.seen > given["seen"]:
        changed = _("Something changed while this form was open, so nothing was entered.")
        standing = [_("Still open:"), *end.matters] if end.matters else [_("Nothing is open.")]
        again = _("Press again to close the day.")
        return _notice(request, Failure(412, " ".join([changed, *standing, again])))
    # Every press in one dialog has the same key, so a second one only gets the first one's answer.
    key = f"close-{end.post.id}-{given['opened']}"
    result = enter_from_page(visit, requests, key=key, sent=sent)
    return _notice(request, result) if isinstance(result, Failure) else HttpResponse(status=204)


@require_http_methods(["GET", "POST"])
@line_page
def close_day(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    """GET gives the dialog. POST enters the close, or gives a notice that says why not."""
    end = DayEnd(visit, post)
    if request.method == "GET":
        return _outlook(end, request.GET) if "foresee" in request.GET else _dialog(request, end)
    try:
        return _enter(request, visit, end)
    except (OperationalError, InterfaceError) as error:
        return notice_for_the_desk(error)
