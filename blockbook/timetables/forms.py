import datetime
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext_lazy as _

from blockbook.text.wording import spoken, spoken_error
from blockbook.timetables.days import DAY_FIELDS, chosen_days
from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import Upload
from blockbook.timetables.readers.parsed_trains import Problems
from interlock import Malformed


def uploads(files: "list[UploadedFile[Any]]") -> list[Upload]:
    limits.check_upload(sum(file.size or 0 for file in files))
    return [(file.name or "", file.read()) for file in files]


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFiles(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        one = super().clean
        return [one(file, initial) for file in data or [None]]


def _date_field(**options: Any) -> forms.DateField:
    return forms.DateField(widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"), **options)


def causes_of(error: Malformed) -> list[str]:
    return list(map(spoken, error.causes)) if isinstance(error, Problems) else [spoken_error(error)]


class DaysForm(forms.Form):
    date = _date_field(label=_("Date"))
    until = _date_field(label=_("Up to and including"), required=False)
    weekdays = forms.TypedMultipleChoiceField(
        label=_("Only on these days"),
        required=False,
        coerce=int,
        choices=[(index + 1, name) for index, name in WEEKDAYS_ABBR.items()],
        widget=forms.CheckboxSelectMultiple,
    )

    def days(self) -> list[datetime.date]:
        """Raises `Malformed`."""
        return chosen_days(*(self.cleaned_data[name] for name in ("date", "until", "weekdays")))

    def refuse(self, error: Malformed) -> None:
        if error.place in DAY_FIELDS:
            self.add_error(error.place, spoken(error.cause))
        else:
            for cause in causes_of(error):
                self.add_error(None, cause)


class UploadForm(DaysForm):
    field_order = ["file"]
    # A feed may include empty files.
    file = SeveralFiles(
        label=_("Files"),
        allow_empty_file=True,
        help_text=_("Sheets in CSV, XLSX or ODS, or a GTFS feed: its zip, or all its files."),
    )
