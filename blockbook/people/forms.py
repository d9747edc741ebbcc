from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from blockbook.people.first_start import is_setup_code
from blockbook.people.models import Person


def attempted_name(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """Normalises the name that failed sign-ins count under, so other spellings gain no tries."""
    typed = (credentials or request.POST).get("username") or ""
    name = Person.normalize_username(str(typed).strip())
    return "".join(filter(str.isprintable, name)).upper()[:100]


class FirstAdministratorForm(BaseUserCreationForm):  # type: ignore[type-arg]
    code = forms.CharField(
        label=_("Set-up code"),
        help_text=_("It is printed in the window where the server was started."),
        widget=forms.TextInput({"autocomplete": "off", "autocapitalize": "none"}),
    )
    field_order = ["code", "name", "username"]

    class Meta:
        model = Person
        fields = ["name", "username"]

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not is_setup_code(code):
            raise forms.ValidationError(_("That is not the code that the server printed."))
        return code
