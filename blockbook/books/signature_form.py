"""The button under a day's page."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from blockbook.books.signatures import Mark, signatures
from blockbook.journal.receipts import Idempotency, KeyReused
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import enter
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from blockbook.text.wording import spoken, spoken_error
from interlock import Malformed
from interlock.post.countersignatures import COUNTERSIGN


class SigningForm(forms.Form):
    """What the signer had before them."""

    date = forms.CharField(widget=forms.HiddenInput)
    up_to = forms.IntegerField(widget=forms.HiddenInput)
    key = forms.SlugField(widget=forms.HiddenInput, max_length=64)


def under_the_page(
    visit: Visit, post: str, book: str, day: date, marks: Sequence[Mark]
) -> dict[str, Any]:
    line = visit.line
    signed = signatures(line, post, book, day, day).get(day, [])
    state = snapshot_of(line).state
    may = post in state.posts and visit.rights.may(line.layout, state, COUNTERSIGN.op, post, "")
    form = None
    if may and day <= line_clock(line).date():
        initial = {"date": day.isoformat(), "up_to": line.seq, "key": uuid4().hex}
        form = SigningForm(initial=initial, auto_id=False)
    return {"signatures": [(s.words(marks), s.row.corrected_by) for s in signed], "signing": form}


def countersign(request: HttpRequest, visit: Visit, post: str, book: str) -> HttpResponse:
    form, back = SigningForm(request.POST), redirect(request.get_full_path())
    again = _("Nothing was entered. Look at the page again, and then countersign it.")
    if not form.is_valid():
        messages.error(request, again)
        return back
    asked = {"op": COUNTERSIGN.op, "post": visit.post(post).id, "book": book, **form.cleaned_data}
    once = Idempotency.of(asked.pop("key"), asked)
    try:
        entered = enter(visit.line.pk, visit.rights, [asked], once=once)
    except Malformed as error:
        messages.error(request, spoken_error(error))
    except KeyReused:
        messages.error(request, again)
    else:
        if refused := entered.entries[0].record.refused:
            messages.error(request, spoken(refused.detail))
        else:
            messages.success(request, _("The page is countersigned."))
    return back
