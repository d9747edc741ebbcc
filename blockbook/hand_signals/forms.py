"""The calculators' questions. Their limits are the rules' to check."""

from collections.abc import Callable
from typing import Any, TypeVar

from django import forms
from django.utils.translation import gettext_lazy as _

from blockbook.desk.forms import TypedNumber
from blockbook.text.wording import spoken
from interlock import Malformed
from interlock.hand_signals import covering, distances, lookup
from interlock.model.fields import KM, Choice

Answer = TypeVar("Answer")


def _choice(field: Choice, **first: Any) -> forms.ChoiceField:
    choices = {"": first["unsaid"]} if first else {}
    choices |= {name: _(text) for name, text in field.choices.items()}
    return forms.ChoiceField(label=_(field.label), choices=choices, required=False)


def _tick(label: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False)


class Question(forms.Form):
    def answer(self, calculator: Callable[..., Answer]) -> Answer | None:
        """The answer, or none with the cause beside its field."""
        if not self.is_valid():
            return None
        try:
            return calculator(**{k: v for k, v in self.cleaned_data.items() if v not in (None, "")})
        except Malformed as error:
            self.add_error(error.place, spoken(error.cause))
            return None


class CoverForm(Question):
    km = TypedNumber(label=_(KM.label))
    track = _choice(covering.TRACK)
    blocked = _choice(covering.BLOCKED)
    first = _choice(covering.FIRST, unsaid=_("not known"))
    attended = _tick(_("Somebody stays with each signal"))
    runaway = _tick(_("Runaway or divided vehicles"))
    danger_point = _tick(_("Only a danger point, with nothing on the line"))


class BoardForm(Question):
    speed = TypedNumber(label=_(distances.SPEED.label))
    # A phone's decimal keypad has no minus sign.
    gradient = TypedNumber(
        label=_(distances.GRADIENT.label),
        required=False,
        widget=forms.TextInput,
        help_text=_("Negative where the line falls towards the signal. Empty is level."),
    )


class IntervalForm(Question):
    minutes = TypedNumber(label=_(distances.MINUTES.label))
    rising = _tick(_("The line rises"))
    crossing_keeper = _tick(_("I keep a level crossing"))


class CodeForm(Question):
    q = forms.CharField(
        label=_(lookup.QUERY.label),
        required=False,
        widget=forms.SearchInput,
        help_text=_(
            "For example: “broken coupling”, “yellow flag”, “one long, three short” or -..."
        ),
    )
