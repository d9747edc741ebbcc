"""Asks for the confirmations that a press by mistake, or by a passer-by, cannot give."""

import re
from unicodedata import normalize

from django import forms
from django.contrib.auth import authenticate
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line
from blockbook.people.access import person_of


class BackupForm(forms.Form):
    """A backup opens every account, so a screen that was left signed in must not give one."""

    password = forms.CharField(
        label=_("Your password"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )

    def __init__(self, request: HttpRequest, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.request = request

    def clean_password(self) -> None:
        name, password = person_of(self.request).username, self.cleaned_data["password"]
        # This counts wrong tries as the sign-in page does.
        if not authenticate(self.request, username=name, password=password):
            raise forms.ValidationError(_("That is not your password."))


def _as_typed(name: str) -> str:
    """A keyboard has no long dash or curled apostrophe, so only letters and digits count."""
    plain = normalize("NFKC", name).casefold()
    return re.sub(r"\W", "", plain) or plain


class DeletionForm(forms.Form):
    name = forms.CharField(
        label=_("To delete the line, type its name"),
        widget=forms.TextInput({"autocomplete": "off"}),
    )
    stamp = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, line: Line, data: QueryDict | None = None) -> None:
        super().__init__(data, initial={"stamp": line.stamp})
        self.line = line

    def clean_name(self) -> None:
        if _as_typed(self.cleaned_data["name"]) != _as_typed(self.line.name):
            raise forms.ValidationError(_("That is not the name of this line."))
        if self.data.get("stamp") != self.line.stamp:
            words = _("This page was opened for an earlier line of that name. Open it again.")
            raise forms.ValidationError(words)
