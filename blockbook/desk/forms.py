"""Builds an operation's form from its declaration. The rules validate the values."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from blockbook.text.wording import spoken
from interlock import Layout, Phrase
from interlock.engine.parser import fields_of
from interlock.model import fields
from interlock.model.rulebook import Step

MOST_RADIO_BUTTONS = 8
SHORT = {"starts", "ends", "from", "km", "to_km"}
"""These fields share a row with the next one."""
Place = tuple[Layout, str, str]
"""A place is a layout, a post id and a section id."""


class TypedNumber(forms.FloatField):
    """Takes a decimal comma as well as a point."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


def _options(
    field: fields.Named | fields.Several | fields.Suggested, place: Place
) -> dict[str, str]:
    words = field.options(*place).items()
    return {name: spoken(word) if isinstance(word, Phrase) else str(word) for name, word in words}


def _one_of(field: fields.Field, options: Mapping[str, str]) -> forms.Field:
    if field.required and len(options) <= MOST_RADIO_BUTTONS:
        return forms.ChoiceField(choices=options, widget=forms.RadioSelect)
    return forms.ChoiceField(choices={"": "–", **options})


def _form_field(field: fields.Field, place: Place) -> forms.Field:
    match field:
        case fields.YesNo():
            choices = [("yes", _("Yes")), ("no", _("No"))]
            return forms.TypedChoiceField(
                choices=choices, coerce="yes".__eq__, empty_value=None, widget=forms.RadioSelect
            )
        case fields.Choice():
            # Long lists are of articles, which people know by number.
            numbered = len(field.choices) > MOST_RADIO_BUTTONS
            labels = {
                n: f"{n} {_(text)}" if numbered else _(text) for n, text in field.choices.items()
            }
            return _one_of(field, labels)
        case fields.Named() | fields.Suggested():
            return _one_of(field, _options(field, place))
        case fields.Several():
            return forms.MultipleChoiceField(
                choices=_options(field, place), widget=forms.CheckboxSelectMultiple
            )
        case fields.EntryNumber():
            return forms.IntegerField(widget=forms.HiddenInput)
        case fields.Number():
            return TypedNumber()
    # Even a remark gets a single-line input, so that Enter submits it.
    return forms.CharField(widget=forms.TextInput({"autocomplete": "off"}))


class OperationForm(forms.Form):
    def __init__(
        self,
        step: Step[Any],
        place: Place,
        data: QueryDict | None,
        settled: Mapping[str, Any],
        initial: dict[str, Any],
    ) -> None:
        """`settled` has the fields that the button has already given."""
        super().__init__(data, initial=initial, label_suffix="")
        for field in fields_of(step):
            unasked = field.name == "train" and field not in step.fields
            unasked |= isinstance(field, fields.Named | fields.Several) and not field.options(
                *place
            )
            choice, values = field.only_with or ("", ())
            unasked |= choice in settled and settled[choice] not in values
            if field.name not in settled and field.applies(*place) and not unasked:
                self.fields[field.name] = made = _form_field(field, place)
                made.label, made.required = (
                    _(field.label),
                    field.required or (field.always_asked and data is None),
                )
                if choice and choice not in settled:
                    made.widget.attrs["data-only-with"] = " ".join((choice, *values))
        self.fields["time"] = forms.CharField(
            label=_("Time"),
            required=False,
            help_text=_("Leave it empty to write the line's time."),
            widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off"}),
        )

        for name in self.fields.keys() & SHORT:
            self.fields[name].widget.attrs["class"] = "short"

    @property
    def typed(self) -> dict[str, Any]:
        return {
            name: value for name, value in self.cleaned_data.items() if value not in (None, "", [])
        }

    def label_of(self, name: str) -> str:
        return str(self.fields[name].label) if name in self.fields else name
