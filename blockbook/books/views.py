from datetime import date

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from blockbook.books.models import BlockRow
from blockbook.books.ruled import RuledRow
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page


class PageForm(forms.Form):
    date = forms.DateField(
        label=_("Day"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    bell = forms.BooleanField(label=_("Show C and Cz given by bell"), required=False)


@require_safe
@line_page
def block_book(request: HttpRequest, visit: Visit, post: str) -> HttpResponse:
    line, layout, place = visit.line, visit.line.layout, visit.post(post)
    today = line_clock(line).date()
    form = PageForm({"date": today, **request.GET.dict()}, label_suffix="")
    form.is_valid()
    day: date = form.cleaned_data.get("date") or today
    book = BlockRow.objects.of(line, post, with_bell=form.cleaned_data["bell"])
    days = book.values_list("day", flat=True)
    pages = [
        (layout.section_name(section.id), [RuledRow(r, layout) for r in book.page(section.id, day)])
        for section in layout.sections_at(post)
    ]
    context = {
        "line": line,
        "post": place,
        "form": form,
        "day": day,
        "pages": pages,
        "earlier": days.filter(day__lt=day).order_by("-day").first(),
        "later": days.filter(day__gt=day).order_by("day").first(),
    }
    return render(request, "books/block.html", context)
