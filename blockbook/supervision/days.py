"""Chooses the day and the route that the graph shows, and the previous and next days."""

from dataclasses import dataclass
from datetime import date
from typing import Self

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line
from blockbook.supervision.graph_points import has_traffic


class GraphForm(forms.Form):
    day = forms.DateField(
        required=False,
        input_formats=["%Y-%m-%d"],
        validators=[MinValueValidator(date(1800, 1, 1)), MaxValueValidator(date(2999, 12, 31))],
        error_messages={"invalid": _("Write the day as 2031-03-19.")},
    )
    route = forms.IntegerField(
        required=False, error_messages={"invalid": _("There is no such route, so all are shown.")}
    )

    def check_route(self, routes: int) -> int | None:
        """Return the route's number. The day decides how many there are, so this comes second."""
        route: int | None = self.cleaned_data.get("route")
        if route is not None and not 1 <= route <= routes:
            self.add_error("route", self.fields["route"].error_messages["invalid"])
            return None
        return route


@dataclass(frozen=True)
class Days:
    shown: date
    before: date | None
    after: date | None
    """`before` and `after` are the nearest days that have entries."""

    @classmethod
    def around(cls, line: Line, asked: date | None, today: date) -> Self:
        """Default to today if it has traffic or a timetable, or if the clock has been set.
        Otherwise default to the day of the latest entry."""
        days = line.entries.values_list("day", flat=True)
        busy = asked or has_traffic(line, today) or line.timetables.filter(day=today).exists()
        day = asked or (today if busy or line.clock_showed else days.get(seq=line.seq))
        return cls(
            day,
            days.filter(day__lt=day).order_by("-day").first(),
            days.filter(day__gt=day).order_by("day").first(),
        )
