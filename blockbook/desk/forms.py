"""A form for any operation, made from its declaration. The rules check what is typed in it."""

from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from interlock import fields
from interlock.reading import fields_of
from interlock.rulebook import Step


class TypedNumber(forms.FloatField):
    """Takes a decimal comma as well as a point."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


def _form_field(field: fields.Field) -> forms.Field:
    match field:
        case fields.YesNo():
            choices = [("yes", _("Yes")), ("no", _("No"))]
            return forms.TypedChoiceField(
                choices=choices, coerce="yes".__eq__, empty_value=None, widget=forms.RadioSelect
            )
        case fields.Choice():
            choices = [(name, _(label)) for name, label in field.choices.items()]
            return forms.ChoiceField(choices=choices, widget=forms.RadioSelect)
        case fields.EntryNumber():
            return forms.IntegerField(widget=forms.HiddenInput)
        case fields.Number():
            return TypedNumber()
    # One line, also for a remark, so that Enter sends it.
    return forms.CharField(widget=forms.TextInput({"autocomplete": "off"}))


class OperationForm(forms.Form):
    def __init__(
        self, step: Step[Any], data: QueryDict | None, settled: set[str], initial: dict[str, Any]
    ) -> None:
        """`settled` names the fields that the button has already given."""
        super().__init__(data, initial=initial, label_suffix="")
        for field in fields_of(step):
            unasked = field.name == "train" and field not in step.fields
            if field.name not in settled and not unasked:
                self.fields[field.name] = made = _form_field(field)
                made.label, made.required = (
                    _(field.label),
                    field.required or (field.always_asked and data is None),
                )
        self.fields["time"] = forms.CharField(
            label=_("Time"),
            required=False,
            help_text=_("Leave it empty to write the line's time."),
            widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off"}),
        )

    @property
    def typed(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}

    def label_of(self, name: str) -> str:
        return str(self.fields[name].label) if name in self.fields else name
