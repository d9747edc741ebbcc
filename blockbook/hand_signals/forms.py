"""The calculators' forms leave range checks to the rules."""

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
    choices = {"": first["empty_label"]} if first else {}
    choices |= {name: _(text) for name, text in field.choices.items()}
    return forms.ChoiceField(label=_(field.label), choices=choices, required=False)


def _checkbox(label: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False)


class CalculatorForm(forms.Form):
    def calculate(self, calculator: Callable[..., Answer]) -> Answer | None:
        """Runs the calculator. On invalid input it adds the error to its field and returns None."""
        if not self.is_valid():
            return None
        try:
            return calculator(**{k: v for k, v in self.cleaned_data.items() if v not in (None, "")})
        except Malformed as error:
            self.add_error(error.place, spoken(error.cause))
            return None


class CoverForm(CalculatorForm):
    km = TypedNumber(label=_(KM.label))
    track = _choice(covering.TRACK)
    blocked = _choice(covering.BLOCKED)
    first = _choice(covering.FIRST, empty_label=_("not known"))
    attended = _checkbox(_("Somebody stays with each signal"))
    runaway = _checkbox(_("Runaway or divided vehicles"))
    danger_point = _checkbox(_("Only a danger point, with nothing on the line"))


class BoardForm(CalculatorForm):
    speed = TypedNumber(label=_(distances.SPEED.label))
    # A phone's decimal keypad has no minus sign.
    gradient = TypedNumber(
        label=_(distances.GRADIENT.label),
        required=False,
        widget=forms.TextInput,
        help_text=_("Negative where the line falls towards the signal. Empty is level."),
    )


class IntervalForm(CalculatorForm):
    minutes = TypedNumber(label=_(distances.MINUTES.label))
    rising = _checkbox(_("The line rises"))
    crossing_keeper = _checkbox(_("I keep a level crossing"))


class CodeForm(CalculatorForm):
    q = forms.CharField(
        label=_(lookup.QUERY.label),
        required=False,
        widget=forms.SearchInput,
        help_text=_(
            "For example: “broken coupling”, “yellow flag”, “one long, three short” or -..."
        ),
    )
