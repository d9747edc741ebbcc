from datetime import date
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from blockbook.books.models import BlockRow, BookRow, Exchange, OrderRow, SafetyRow
from blockbook.books.ruled import HOLDERS, RuledExchange, RuledRow
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.wording import spoken
from interlock.orders import ON_SIGHT, PASS_SIGNAL

ORDERS = {ON_SIGHT: _("Order to run on sight"), PASS_SIGNAL: _("Order to pass a signal at danger")}
ISSUERS = HOLDERS | {"supervisor": _("Supervisor")}


class DayForm(forms.Form):
    date = forms.DateField(
        label=_("Day"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )


class BlockForm(DayForm):
    bell = forms.BooleanField(label=_("Show C and Cz given by bell"), required=False)


class HolderForm(DayForm):
    holder = forms.ChoiceField(label=_("Book of"), choices=HOLDERS, required=False)


def _chosen(form: type[DayForm], request: HttpRequest, name: str) -> Any:
    """What picks the book, which is needed before the day can be settled."""
    asked = form(request.GET)
    asked.is_valid()
    return asked.cleaned_data.get(name)


def _opened(
    request: HttpRequest,
    visit: Visit,
    post: str,
    book: QuerySet[Any],
    form: type[DayForm],
    usual: date | None = None,
) -> dict[str, Any]:
    """A book open at the day asked for, else at `usual`, else at its last written page."""
    place, days = visit.post(post), book.values_list("day", flat=True)
    usual = usual or days.order_by("-day").first() or line_clock(visit.line).date()
    asked = form({"date": usual, **request.GET.dict()}, label_suffix="")
    asked.is_valid()
    day: date = asked.cleaned_data.get("date") or usual
    return {
        "line": visit.line,
        "post": place,
        "form": asked,
        "day": day,
        "earlier": days.filter(day__lt=day).order_by("-day").first(),
        "later": days.filter(day__gt=day).order_by("day").first(),
    }


@require_safe
@line_page
def block_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    line, layout = visit.line, visit.line.layout
    book = BlockRow.objects.of(line, post, with_bell=_chosen(BlockForm, request, "bell"))
    context = _opened(request, visit, post, book, BlockForm, line_clock(line).date())
    context["pages"] = [
        (layout.section_name(s.id), [RuledRow(r, layout) for r in book.page(s.id, context["day"])])
        for s in layout.sections_at(post)
    ]
    return render(request, "books/block.html", context)


def _numbered_book(
    request: HttpRequest, visit: Visit, post: str, model: type[BookRow], template: str
) -> HttpResponse:
    book = model.objects.of(visit.line, post)
    context = _opened(request, visit, post, book, DayForm)
    context["rows"] = [RuledRow(row, visit.line.layout) for row in book.page(day=context["day"])]
    return render(request, template, context)


@require_safe
@line_page
def safety_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    return _numbered_book(request, visit, post, SafetyRow, "books/es427.html")


@require_safe
@line_page
def order_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    return _numbered_book(request, visit, post, OrderRow, "books/orders.html")


@require_safe
@line_page
def message_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    holder = _chosen(HolderForm, request, "holder") or "signaller"
    book = Exchange.objects.of(visit.line, post, holder)
    context = _opened(request, visit, post, book, HolderForm)
    day, layout = context["day"], visit.line.layout
    exchanges = [RuledExchange(row, layout, post, holder, day) for row in book.filter(day=day)]
    return render(request, "books/es460.html", context | {"holder": holder, "exchanges": exchanges})


@require_safe
@line_page
def order(request: HttpRequest, visit: Visit, post: str, seq: int) -> HttpResponse:
    row = get_object_or_404(OrderRow.objects.of(visit.line, post), seq=seq)
    record = row.entry.record
    form = record.operation.fields["form"]
    context = {
        "line": visit.line,
        "post": visit.post(post),
        "ruled": RuledRow(row, visit.line.layout),
        "form": form,
        "title": ORDERS[form],
        "wording": spoken(record.event.says),
        "text": record.operation.fields.get("text", ""),
        "role": ISSUERS.get(str(record.role), record.role),
    }
    return render(request, "books/order.html", context)
