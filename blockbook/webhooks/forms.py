from django import forms
from django.utils.translation import gettext_lazy as _

from blockbook.webhooks.models import LONGEST_URL


class EndpointForm(forms.Form):
    url = forms.CharField(
        label=_("URL"),
        max_length=LONGEST_URL,
        widget=forms.URLInput(attrs={"placeholder": "https://"}),
    )
    entries = forms.BooleanField(label=_("Send every entry"), required=False, initial=True)
    alerts = forms.BooleanField(label=_("Send alerts"), required=False, initial=True)
