from django import forms
from django.utils.translation import gettext_lazy as _

from blockbook.people import guest_names


class PostForm(forms.Form):
    """The button that is pressed names the post."""

    post = forms.CharField(error_messages={"required": _("Pick a post.")})
    taken_from = forms.CharField(required=False)


class GuestForm(PostForm):
    name = forms.CharField(
        label=_("Your name"),
        widget=forms.TextInput(
            {"autocomplete": "given-name", "autofocus": True, "maxlength": guest_names.LONGEST}
        ),
    )
    ticket = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean_name(self) -> str:
        return guest_names.cleaned(self.cleaned_data["name"])
