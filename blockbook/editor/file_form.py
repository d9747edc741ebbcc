"""Asks what a timetable file does not say about its line."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from blockbook.lines.kinds import KINDS
from blockbook.timetables.surveys import DEFAULT_SYSTEM, ProposedLine, Survey
from interlock.engine.description import DEFAULT_ZONE, KIND, NAME, SYSTEM
from interlock.model.fields import Choice


def _choices(field: Choice) -> list[tuple[str, str]]:
    return [(name, gettext(label)) for name, label in field.choices.items()]


class LineFromFileForm(forms.Form):
    kinds = KINDS

    name = forms.CharField(label=_("Name of the line"), max_length=NAME.longest)
    system = forms.ChoiceField(
        label=_("Block system"), choices=lambda: _choices(SYSTEM), initial=DEFAULT_SYSTEM
    )
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=lambda: _choices(KIND),
        initial="meeting",
    )
    date = forms.DateField(
        label=_("Date"),
        initial=timezone.localdate,
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )
    timezone = forms.CharField(
        label=_("Time zone"), initial=DEFAULT_ZONE, widget=forms.TextInput({"list": "zones"})
    )

    def __init__(self, survey: Survey, data: Any = None, zone: str = "") -> None:
        super().__init__(data, initial={"name": survey.name, "timezone": zone or DEFAULT_ZONE})
        self.survey = survey
        ticked = data.getlist("desk") if self.is_bound else survey.places
        self.halts = {p.id for p in survey.places.values() if not (p.needs_desk or p.id in ticked)}

    def visible_fields(self) -> list[forms.BoundField]:
        """The page shows the kind by itself, with its explanations."""
        return [field for field in super().visible_fields() if field.name != "kind"]

    def proposed(self) -> ProposedLine:
        """Raises `Malformed`."""
        fields = {name: self.cleaned_data[name] for name in ("name", "kind", "timezone")}
        return self.survey.line(self.halts, self.cleaned_data["system"], **fields)
