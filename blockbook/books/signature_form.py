"""Shows and handles the button that countersigns a day's page."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from blockbook.books.line_runs import LineRun
from blockbook.books.signatures import Mark, signatures
from blockbook.journal.page_entries import Failure, enter_from_page
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from interlock.post.countersignatures import COUNTERSIGN


class SigningForm(forms.Form):
    """The hidden fields record which page, and how much of it, the signer saw."""

    date = forms.CharField(widget=forms.HiddenInput)
    up_to = forms.IntegerField(widget=forms.HiddenInput)
    key = forms.SlugField(widget=forms.HiddenInput, max_length=64)


def under_the_page(
    visit: Visit, post: str, book: str, day: date, run: LineRun, marks: Sequence[Mark]
) -> dict[str, Any]:
    line = visit.line
    signed = signatures(line, post, book, day, day, run).get(day, [])
    state = snapshot_of(line).state
    may = post in state.posts and visit.rights.may(line.layout, state, COUNTERSIGN.op, post, "")
    form = None
    if may and day <= line_clock(line).date():
        up_to = line.seq if run.last is None else run.last
        initial = {"date": day.isoformat(), "up_to": up_to, "key": uuid4().hex}
        form = SigningForm(initial=initial, auto_id=False)
    return {"signatures": [(s.words(marks), s.row.corrected_by) for s in signed], "signing": form}


def countersign(request: HttpRequest, visit: Visit, post: str, book: str) -> HttpResponse:
    form, back = SigningForm(request.POST), redirect(request.get_full_path())
    again = _("Nothing was entered. Look at the page again, and then countersign it.")
    if not form.is_valid():
        messages.error(request, again)
        return back
    asked = {"op": COUNTERSIGN.op, "post": visit.post(post).id, "book": book, **form.cleaned_data}
    key = asked.pop("key")
    match enter_from_page(visit, [asked], key=key, sent=asked, if_stale=again):
        case Failure(status=403, text=text):
            raise PermissionDenied(text)
        case Failure(field=field, text=text):
            messages.error(request, f"{field}: {text}" if field else text)
        case _:
            messages.success(request, _("The page is countersigned."))
    return back
