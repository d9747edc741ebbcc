"""Asks what a timetable file does not say about its line."""

from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from blockbook.lines.kinds import KINDS
from blockbook.timetables.surveys import ProposedLine, Survey
from interlock.engine.description import DEFAULT_ZONE, KIND, NAME, OPTIONS, SYSTEM
from interlock.model.fields import Choice
from interlock.systems import SYSTEMS


def _choices(field: Choice) -> list[tuple[str, str]]:
    return [(name, gettext(label)) for name, label in field.choices.items()]


def _today_in(zone: str) -> date:
    try:
        return timezone.localdate(timezone=ZoneInfo(zone))
    except (KeyError, ValueError, OSError):
        # The form names a wrong zone once it is sent.
        return timezone.localdate()


class LineFromFileForm(forms.Form):
    kinds = KINDS

    name = forms.CharField(label=_("Name of the line"), max_length=NAME.longest)
    system = forms.ChoiceField(label=_("Block system"), choices=lambda: _choices(SYSTEM))
    kind = forms.ChoiceField(
        label=_("Kind"),
        choices=lambda: _choices(KIND),
    )
    date = forms.DateField(
        label=_("Date"),
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )
    timezone = forms.CharField(
        label=_("Time zone"), initial=DEFAULT_ZONE, widget=forms.TextInput({"list": "zones"})
    )

    def __init__(self, survey: Survey, data: Any = None, zone: str = "") -> None:
        initial = {"name": survey.name, "system": survey.system, "kind": survey.kind}
        zone = zone or DEFAULT_ZONE
        super().__init__(data, initial=initial | {"timezone": zone, "date": _today_in(zone)})
        self.options = {n: each for n, each in OPTIONS.items() if survey.tracks & {*each.tracks}}
        for name, option in self.options.items():
            systems = " ".join(each.name for each in SYSTEMS.values() if option in each.options)
            self.fields[name] = forms.BooleanField(
                label=gettext(option.otherwise),
                required=False,
                widget=forms.CheckboxInput({"data-systems": systems}),
            )
        self.order_fields(["name", "system", *self.options])
        self.survey = survey
        ticked = data.getlist("desk") if self.is_bound else survey.places
        self.halts = {p.id for p in survey.places.values() if not (p.needs_desk or p.id in ticked)}

    def visible_fields(self) -> list[forms.BoundField]:
        """The page shows the kind by itself, with its explanations."""
        return [field for field in super().visible_fields() if field.name != "kind"]

    def proposed(self) -> ProposedLine:
        """Raises `Malformed`."""
        fields = {name: self.cleaned_data[name] for name in ("name", "kind", "timezone")}
        ticked = {n: not each.usual for n, each in self.options.items() if self.cleaned_data[n]}
        return self.survey.line(self.halts, self.cleaned_data["system"], ticked, **fields)
