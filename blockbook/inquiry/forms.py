from datetime import date
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from blockbook.inquiry.presenters import operation_name
from blockbook.journal.record import ACCEPTED, CHANGE_LINE, REFUSED
from interlock import Layout
from interlock.engine.catalogue import declarations
from interlock.engine.fresh_start import FRESH_START
from interlock.model.clock import EARLIEST_YEAR

ALL = ("", _("All"))


def _day(label: Any) -> forms.DateField:
    return forms.DateField(
        label=label,
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        validators=[
            MinValueValidator(date(EARLIEST_YEAR, 1, 1)),
            MaxValueValidator(date(9998, 12, 31)),
        ],
    )


def _place(label: Any) -> forms.CharField:
    """Accept any text, since old entries may name a post or section that has been removed."""
    return forms.CharField(label=label, required=False, max_length=64, widget=forms.Select)


def _set_choices(form: forms.Form, name: str, known: dict[str, str]) -> None:
    if given := form.data.get(name):
        known.setdefault(given, given)
    form.fields[name].widget.choices = [ALL, *known.items()]


class TrainField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").upper()


class SearchForm(forms.Form):
    words = forms.CharField(
        label=_("Words"), required=False, max_length=200, widget=forms.TextInput({"type": "search"})
    )
    date = _day(_("Day"))
    train = TrainField(label=_("Train"), required=False, max_length=20)
    post = _place(_("Post"))
    section = _place(_("Section"))
    op = _place(_("Operation"))
    outcome = forms.ChoiceField(
        label=_("Outcome"),
        required=False,
        choices=[ALL, (ACCEPTED, _("Accepted")), (REFUSED, _("Refused"))],
    )

    def __init__(self, data: QueryDict, layout: Layout) -> None:
        super().__init__(data)
        _set_choices(self, "post", {post.id: post.name for post in layout.posts.values()})
        _set_choices(self, "section", {s: layout.section_name(s) for s in layout.sections})
        _set_choices(
            self,
            "op",
            {
                op: operation_name(op)
                for op in sorted([*declarations(), CHANGE_LINE, FRESH_START], key=operation_name)
            },
        )

    def columns(self) -> dict[str, Any]:
        asked = self.cleaned_data
        names = ("train", "post", "section", "op", "outcome")
        return {"day": asked["date"], **{name: asked[name] for name in names}}


class StoryForm(forms.Form):
    train = TrainField(label=_("Train"), max_length=20)
    date = _day(_("Day"))


class PeriodForm(forms.Form):
    first = _day(_("From"))
    last = _day(_("Up to and including"))


class FiguresForm(PeriodForm):
    post = _place(_("Post"))

    def __init__(self, data: dict[str, Any], layout: Layout) -> None:
        super().__init__(data)
        _set_choices(self, "post", {post.id: post.name for post in layout.posts.values()})
