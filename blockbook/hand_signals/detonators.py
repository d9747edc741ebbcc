"""A post's page of detonators: the stock, what is due, and the entries that change it."""

from typing import Any
from uuid import uuid4

from django import forms
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from blockbook.desk.forms import OperationForm
from blockbook.journal.page_entries import Failure, enter_from_page
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.service.outages import fate_of_the_entry
from interlock.model import detonator_stock
from interlock.model.rulebook import Step
from interlock.post.detonators import STEPS, STOCK, Day

BY_OP = {step.op: step for step in STEPS}
ENTRIES_SHOWN = 20


def _form(
    visit: Visit, post: str, step: Step[Any], batches: detonator_stock.Stock, data: QueryDict | None
) -> OperationForm:
    form = OperationForm(step, (visit.line.layout, post, ""), data, settled={}, initial={})
    form.auto_id = f"{step.op}-%s"
    del form.fields["time"]
    for field in step.fields:
        if isinstance(field, Day):
            form.fields[field.name].widget = forms.DateInput({"type": "date"})
        elif field.name == "batch" and step is not STOCK:
            choices = [("", "–"), *((batch.name, batch.name) for batch in batches)]
            form.fields[field.name].widget = forms.Select(choices=choices)
    return form


def _enter(request: HttpRequest, visit: Visit, post: str, op: str, form: OperationForm) -> int:
    """Returns 201, or adds the error to the form and returns its status."""
    if not form.is_valid():
        return 400
    requests = [{"op": op, "post": post, **form.typed}]
    sent_before = _("This form was sent before. Check the stock, and send it again.")
    try:
        result = enter_from_page(
            visit, requests, key=request.POST.get("once"), if_stale=sent_before
        )
    except (OperationalError, InterfaceError) as error:
        result = Failure(503, fate_of_the_entry(error))
    if isinstance(result, Failure):
        result.add_to(form)
        return result.status
    messages.success(request, result.entries[0].wording)
    return 201


@require_http_methods(["GET", "POST"])
@line_page
def detonators(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    line, place = visit.line, visit.post(post)
    state = snapshot_of(line).state
    batches = state.posts[post].detonators
    sent, status = request.POST.get("op", ""), 200
    by_op = {
        op: _form(visit, post, step, batches, request.POST if op == sent else None)
        for op, step in BY_OP.items()
        if batches or step is STOCK or op == sent
    }
    if request.method == "POST":
        if sent not in BY_OP:
            raise BadRequest
        if (status := _enter(request, visit, post, sent, by_op[sent])) == 201:
            return redirect("detonators", line.pk, post)

    today = line_clock(line).astimezone(line.layout.zone).date()
    due, overdue = (
        detonator_stock.test_due(batches, today),
        detonator_stock.test_overdue(batches, today),
    )
    made = line.entries.filter(post=post, op__in=BY_OP, outcome="accepted").order_by("-seq")
    context = {
        "line": line,
        "post": place,
        "total": sum(batch.left for batch in batches),
        "rows": [
            {
                "batch": batch,
                "sample": detonator_stock.sample_size(batch.left, batch.delivered, today),
                "due": batch in due,
                "overdue": batch in overdue,
            }
            for batch in batches
            if batch.left
        ],
        "overdue": overdue,
        "may_enter": bool(sent) or visit.rights.may(line.layout, state, STOCK.op, post, ""),
        "forms": [(op, _(BY_OP[op].label), form, uuid4().hex) for op, form in by_op.items()],
        "entries": [
            (entry.record.operation.time.astimezone(line.layout.zone).date(), entry.wording)
            for entry in made[:ENTRIES_SHOWN]
        ],
    }
    return render(request, "hand_signals/detonators.html", context, status=status)
