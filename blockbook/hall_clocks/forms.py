from django import forms
from django.utils.translation import gettext_lazy as _

from blockbook.hall_clocks.models import LONGEST_NAME, LONGEST_REASON, Source
from blockbook.webhooks.models import LONGEST_URL


class FollowForm(forms.Form):
    source = forms.ChoiceField(label=_("Kind of clock"), choices=Source.choices)
    name = forms.CharField(
        label=_("Name of the clock"),
        max_length=LONGEST_NAME,
        required=False,
        help_text=_("Leave it empty if the hall has only one."),
    )
    url = forms.CharField(
        label=_("URL"),
        max_length=LONGEST_URL,
        required=False,
        widget=forms.TextInput({"placeholder": "http://192.168.1.20:12080", "inputmode": "url"}),
        help_text=_("JMRI and Tellurian need one. MRClock does not."),
    )
    hall_network = forms.BooleanField(label=_("Allow the hall's own network"), required=False)


class ServeForm(forms.Form):
    name = forms.CharField(label=_("Name on the displays"), max_length=LONGEST_NAME)


class StopRequestForm(forms.Form):
    reason = forms.CharField(max_length=LONGEST_REASON)


class DismissalForm(forms.Form):
    dismiss = forms.IntegerField(min_value=0, max_value=2**63 - 1)
