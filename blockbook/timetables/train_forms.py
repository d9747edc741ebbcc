"""The form for one train, with a row for each call."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from blockbook.text.wording import spoken
from blockbook.timetables import wall_clock
from blockbook.timetables.plan import Call, Train
from blockbook.timetables.presenters import place_name, reading_on, running_order, with_halts
from blockbook.timetables.readers.parsed_trains import DAY
from blockbook.timetables.readers.time_parsing import format_time, seconds
from interlock import Layout, Malformed
from interlock.model.fields import TRAIN

MOST_CALLS = 150
"""Django takes 1,000 fields in a request, and a row has six."""
SPARE_ROWS, NEW_ROWS = 2, 6


class TimeField(forms.CharField):
    """Gives seconds from the start of the day, and reads a time in every way that a sheet may."""

    def clean(self, value: Any) -> int | None:
        if not (text := super().clean(value)):
            return None
        if (time := seconds(text)) is None:
            raise forms.ValidationError(_("Write a time as 8:05, or as 24:05 after midnight."))
        return time


class Typed(NamedTuple):
    row: "CallForm"
    arrival: int
    departure: int


class CallForm(forms.Form):
    post = forms.ChoiceField(label=_("Station"), required=False)
    arrival = TimeField(label=_("Arrival"), required=False, max_length=20)
    departure = TimeField(label=_("Departure"), required=False, max_length=20)
    passes = forms.BooleanField(label=_("Does not stop"), required=False)
    track = forms.CharField(label=_("Track"), required=False, max_length=200)
    remark = forms.CharField(label=_("Remark"), required=False, max_length=2000)

    def __init__(self, *args: Any, places: list[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["post"].choices = [("", ""), *places]  # type: ignore[attr-defined]

    @property
    def times(self) -> list[int]:
        given = (self.cleaned_data.get(name) for name in ("arrival", "departure"))
        return [time for time in given if time is not None]

    def clean(self) -> None:
        if self.times and self.cleaned_data.get("post") == "":
            self.add_error("post", _("The station is missing."))


def _in_order(rows: Sequence[CallForm], started: int = 0) -> list[Typed]:
    """Reads 00:05 after 23:50 as 24:05, also if 23:50 is when the train `started` until now."""
    first = next((time for row in rows for time in row.times), 0)
    found, last = [], started if first + DAY - started < DAY / 4 else 0
    for row in rows:
        times = []
        for time in row.times:
            last = time + DAY * (last - time > DAY / 2)
            times.append(last)
        if times:
            found.append(Typed(row, times[0], times[-1]))
    return found


class TrainForm(forms.Form):
    number = forms.CharField(label=_("Train"), max_length=TRAIN.longest)
    name = forms.CharField(label=_("Name"), required=False, max_length=200)
    later = forms.IntegerField(
        label=_("Minutes later"),
        required=False,
        min_value=-1440,
        max_value=1440,
        help_text=_("Moves all its times. Use a minus for earlier."),
    )
    remark = forms.CharField(label=_("Remark"), required=False, max_length=2000)
    seen = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self, layout: Layout, day: date, old: Train | None, data: QueryDict | None, seen: str
    ) -> None:
        initial = {"number": old.number, "name": old.name, "remark": old.remark} if old else {}
        super().__init__(data, initial=initial | {"seen": seen})
        self.layout, self.day, self.old = layout, day, old
        self.old_calls = old.calls if old else ()
        if not old and "later" not in self.data:
            del self.fields["later"]
        ids = [*with_halts(layout, running_order(layout)), *(c.post for c in self.old_calls)]
        rows = forms.formset_factory(
            CallForm,
            extra=SPARE_ROWS if old else NEW_ROWS,
            max_num=MOST_CALLS,
            absolute_max=MOST_CALLS,
        )
        self.rows = rows(
            data,
            prefix="calls",
            initial=[self._shown(call) for call in self.old_calls],
            form_kwargs={"places": [(p, place_name(layout, p)) for p in dict.fromkeys(ids)]},
        )

    def _shown(self, call: Call) -> dict[str, Any]:
        times = {"arrival": call.arrival, "departure": call.departure}
        return {
            **{name: reading_on(self.layout, self.day, at) for name, at in times.items() if at},
            "post": call.post,
            "passes": not call.stops,
            "track": call.track,
            "remark": call.remark,
        }

    def clean_number(self) -> str:
        try:
            return TRAIN.read(self.cleaned_data["number"])
        except Malformed as error:
            raise forms.ValidationError(spoken(error.cause)) from None

    def _typed(self) -> list[Typed]:
        """Calls that are added to a train take their place by their time."""
        rows = self.rows.forms
        had = self.rows.initial_form_count() or len(rows)
        starts = (
            wall_clock.seconds_on(self.day, c.leaves, self.layout.zone) for c in self.old_calls
        )
        typed = _in_order(rows[:had], next(starts, 0))
        for row in rows[had:]:
            for added in _in_order([row]):
                if typed and typed[0].arrival - added.arrival > DAY / 2:
                    added = Typed(row, added.arrival + DAY, added.departure + DAY)
                typed.insert(sum(each.arrival <= added.arrival for each in typed), added)
        return typed

    def _calls(self, typed: Sequence[Typed]) -> Iterator[Call]:
        zone, times = (
            self.layout.zone,
            [t for each in typed for t in (each.arrival, each.departure)],
        )
        instants = wall_clock.instants(self.day, times, zone)
        # Times that are all left alone keep their instants, also in the hour that comes twice.
        moments = (moment for call in self.old_calls for moment in (call.arrives, call.leaves))
        had = {wall_clock.seconds_on(self.day, moment, zone): moment for moment in moments}
        instants = had if had.keys() >= instants.keys() else instants
        for at, (row, arrival, departure) in enumerate(typed):
            given, waits = row.cleaned_data, arrival != departure
            yield Call(
                given["post"],
                instants[arrival] if waits or at > 0 else None,
                instants[departure] if waits or at < len(typed) - 1 else None,
                not given["passes"],
                given["track"],
                given["remark"],
            )

    def _check_order(self, typed: Sequence[Typed]) -> None:
        before, post = 0, ""
        for row, arrival, departure in typed:
            if arrival < before or departure < arrival:
                words = {"time": format_time(before if arrival < before else arrival)}
                row.add_error(None, _("This is earlier than %(time)s, the time before it.") % words)
            elif row.cleaned_data["post"] == post:
                row.add_error(None, _("The call before this one is at the same station."))
            before, post = departure, row.cleaned_data["post"]

    def clean(self) -> dict[str, Any]:
        """Adds the whole `train` to the cleaned data."""
        given, marked = self.cleaned_data, _("Correct the calls that are marked below.")
        if not self.rows.is_valid():
            raise forms.ValidationError(marked)
        if len(typed := self._typed()) < 2:
            raise forms.ValidationError(_("A train needs a time at two stations or more."))
        self._check_order(typed)
        if any(each.row.errors for each in typed):
            raise forms.ValidationError(marked)
        if self.errors:
            return given
        later = timedelta(minutes=given.get("later") or 0)
        start, end = (t + later.total_seconds() for t in (typed[0].arrival, typed[-1].departure))
        if start < 0 or end >= 2 * DAY:
            raise forms.ValidationError(_("A day's trains run between 00:00 and 47:59."))
        train = Train(given["number"], tuple(self._calls(typed)), given["name"], given["remark"])
        return given | {"train": wall_clock.shifted(train, later)}
