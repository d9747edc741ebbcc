from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext_lazy as _

from blockbook.timetables.readers import limits
from blockbook.timetables.readers.files import Upload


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


class UploadForm(forms.Form):
    # A feed may include empty files.
    file = SeveralFiles(
        label=_("Files"),
        allow_empty_file=True,
        help_text=_("Sheets in CSV, XLSX or ODS, or a GTFS feed: its zip, or all its files."),
    )
    date = forms.DateField(
        label=_("Date"), widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    )
