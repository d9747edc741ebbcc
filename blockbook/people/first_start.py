"""Lets only the person who started the server create the first administrator.

`serve` prints a code in its own terminal, and the set-up page asks for it.
"""

from django import forms
from django.http import QueryDict
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext_lazy as _

from blockbook.people.models import Person
from blockbook.service import phones

SALT = "blockbook.people.first_start"
"""A code that was printed stays valid only while this text stays the same."""


def is_first_start() -> bool:
    return not Person.objects.filter(is_admin=True).exists()


def setup_code() -> str:
    """Derives the code from the secret key, so that all servers of an installation agree on it."""
    digits = salted_hmac(SALT, "code", algorithm="sha256").hexdigest()[:20]
    return "-".join(digits[start : start + 5] for start in range(0, 20, 5))


def is_setup_code(code: str) -> bool:
    return constant_time_compare(
        "".join(filter(str.isalnum, code.lower())), setup_code().replace("-", "")
    )


def setup_path() -> str:
    return reverse("setup", query={"code": setup_code()})


class PhonesForm(forms.Form):
    phones = forms.ChoiceField(
        label=_("May phones on this network join?"),
        choices={
            "no": _("No, only this computer"),
            "yes": _("Yes, phones and other computers too"),
        },
        widget=forms.RadioSelect,
    )

    @classmethod
    def asked(cls, data: QueryDict) -> "PhonesForm | None":
        """Returns None if the server would not follow the answer."""
        if not phones.can_be_chosen():
            return None
        answer = "yes" if phones.may_join() else "no"
        return cls(data if "phones" in data else None, initial={"phones": answer})

    def save(self) -> None:
        phones.choose(allowed=self.cleaned_data["phones"] == "yes")
