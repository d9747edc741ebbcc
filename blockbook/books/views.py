from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from blockbook.books.closings import closing_of
from blockbook.books.line_runs import RunChoice, present_run
from blockbook.books.models import BlockRow, BookRow, Exchange, OrderRow, SafetyRow
from blockbook.books.presenters import HOLDERS, RuledExchange, RuledRow
from blockbook.books.signature_form import countersign, under_the_page
from blockbook.books.signatures import marks_of, marks_of_exchange
from blockbook.books.tables import Extract, message_table, numbered_table
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.printing.downloads import back_to_the_page, download_from_page
from blockbook.printing.table import Table
from blockbook.text.wording import spoken
from interlock.post.order_targets import ON_SIGHT, PASS_SIGNAL
from interlock.post.orders import WITHDRAW_ORDER

ORDERS = {ON_SIGHT: _("Order to run on sight"), PASS_SIGNAL: _("Order to pass a signal at danger")}
ISSUERS = HOLDERS | {"supervisor": _("Supervisor")}

read_or_sign = require_http_methods(["GET", "HEAD", "POST"])


class DayForm(forms.Form):
    date = forms.DateField(
        label=_("Day"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )


class BlockForm(DayForm):
    bell = forms.BooleanField(label=_("Show C and Cz given by bell"), required=False)


class HolderForm(DayForm):
    holder = forms.ChoiceField(label=_("Book of"), choices=HOLDERS, required=False)


def _parameter(form: type[DayForm], request: HttpRequest, name: str) -> Any:
    """Read a parameter that selects the book, on which the default day depends."""
    asked = form(request.GET)
    asked.is_valid()
    return asked.cleaned_data.get(name)


def _page_context(
    request: HttpRequest,
    visit: Visit,
    post: str,
    book: QuerySet[Any],
    form: type[DayForm],
    usual: date | None = None,
) -> dict[str, Any]:
    """Build the context for the requested day, else `usual`, else the last day with rows."""
    place, days = visit.post_ever(post), book.values_list("day", flat=True)
    today = line_clock(visit.line).date()
    # After the clock is set back, there may be rows dated in the future.
    so_far = days.filter(day__lte=today) if visit.line.clock_showed else days
    usual = usual or present_run(visit.line).of(so_far).order_by("-day").first() or today
    asked = form({"date": usual, **request.GET.dict()}, label_suffix="")
    asked.is_valid()
    day: date = asked.cleaned_data.get("date") or usual
    runs = RunChoice.of(visit.line, day, day, request.GET.get("run"))
    return {
        "run_choice": runs,
        "run": runs.shown,
        "line": visit.line,
        "post": visit.line.layout_on(day).posts.get(post, place),
        "form": asked,
        "day": day,
        "earlier": days.filter(day__lt=day).order_by("-day").first(),
        "later": days.filter(day__gt=day).order_by("day").first(),
    }


def _sign_or_download(
    request: HttpRequest,
    visit: Visit,
    name: str,
    context: dict[str, Any],
    table: Callable[[Extract], Table],
) -> HttpResponse | None:
    """Handle a countersignature or a download. Return None if neither was requested."""
    post, day = context["post"].id, context["day"]
    if request.method == "POST":
        return countersign(request, visit, post, name)
    if "format" not in request.GET:
        return None
    if context["form"].errors or context["run_choice"].error:
        return back_to_the_page(request)
    extract = Extract(visit.line, post, name, day, day, run=context["run"])
    return download_from_page(request, lambda: table(extract))


@read_or_sign
@line_page
def block_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    line = visit.line
    book = BlockRow.objects.of(line, post, with_bell=_parameter(BlockForm, request, "bell"))
    context = _page_context(request, visit, post, book, BlockForm, line_clock(line).date())
    table = partial(numbered_table, book=book)
    if answer := _sign_or_download(request, visit, "block", context, table):
        return answer
    rows = list(context["run"].of(book.page(day=context["day"])))
    layout = line.layout_on(context["day"])
    sections = layout.sections_at(post) if post in layout.posts else ()
    names = {section.id: layout.section_name(section.id) for section in sections}
    # A section that the post no longer works keeps its page.
    for row in rows:
        if row.section not in ("", *names):
            names[row.section] = line.section_name_at(row.seq, row.section)
    ruled = [RuledRow(row, line.layout_at(row.seq)) for row in rows]
    context["pages"] = [
        (name, [each for each in ruled if each.row.section in (section, "")])
        for section, name in (names or {"": context["post"].name}).items()
    ]
    marks = [mark for row in rows for mark in marks_of(row)]
    context |= under_the_page(visit, post, "block", context["day"], context["run"], marks)
    context["closing"] = closing_of(line, post, context["day"], context["run"])
    return render(request, "books/block.html", context)


def _numbered_book(
    request: HttpRequest, visit: Visit, post: str, model: type[BookRow], name: str
) -> HttpResponse:
    book = model.objects.of(visit.line, post)
    context = _page_context(request, visit, post, book, DayForm)
    table = partial(numbered_table, book=book)
    if answer := _sign_or_download(request, visit, name, context, table):
        return answer
    rows = context["run"].of(book.page(day=context["day"]))
    context["rows"] = [RuledRow(row, visit.line.layout_at(row.seq)) for row in rows]
    marks = [mark for row in rows for mark in marks_of(row)]
    context |= under_the_page(visit, post, name, context["day"], context["run"], marks)
    return render(request, f"books/{name}.html", context)


@read_or_sign
@line_page
def safety_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    return _numbered_book(request, visit, post, SafetyRow, "es427")


@read_or_sign
@line_page
def order_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    return _numbered_book(request, visit, post, OrderRow, "orders")


@read_or_sign
@line_page
def message_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    holder = _parameter(HolderForm, request, "holder") or "signaller"
    book, name = Exchange.objects.of(visit.line, post, holder), f"es460-{holder}"
    context = _page_context(request, visit, post, book, HolderForm)
    table = partial(message_table, holder=holder)
    if answer := _sign_or_download(request, visit, name, context, table):
        return answer
    day, line = context["day"], visit.line
    rows = context["run"].of(book.filter(day=day))
    exchanges = [RuledExchange(row, line.layout_at(row.seq), post, holder, day) for row in rows]
    marks = [mark for row in rows for mark in marks_of_exchange(row)]
    context |= under_the_page(visit, post, name, day, context["run"], marks)
    return render(request, "books/es460.html", context | {"holder": holder, "exchanges": exchanges})


@require_safe
@line_page
def order(request: HttpRequest, visit: Visit, post: str, seq: int) -> HttpResponse:
    orders = OrderRow.objects.of(visit.line, post).exclude(entry__op=WITHDRAW_ORDER.op)
    row = get_object_or_404(orders, seq=seq)
    record = row.entry.record
    layout = visit.line.layout_at(seq)
    form = RuledRow(row, layout).form
    later = OrderRow.objects.of(visit.line, post).filter(seq__gt=seq, entry__train=row.entry.train)
    after = later.first() if form == PASS_SIGNAL else None
    context = {
        "line": visit.line,
        "post": layout.posts[post],
        "ruled": RuledRow(row, layout),
        "form": form,
        "withdrawn": after is not None and after.entry.op == WITHDRAW_ORDER.op,
        "title": ORDERS[form],
        "wording": spoken(record.event.says),
        "text": record.operation.fields.get("text", ""),
        "role": ISSUERS.get(str(record.role), record.role),
    }
    return render(request, "books/order.html", context)
