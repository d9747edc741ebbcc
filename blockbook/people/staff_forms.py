"""The forms with which an administrator adds and changes people."""

from typing import Any

from django import forms
from django.utils.text import capfirst, format_lazy
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line
from blockbook.people.accounts import may_alter
from blockbook.people.models import ROLES, Person
from blockbook.people.rights import Caller
from blockbook.people.staff_lists import Listed, read_list
from interlock import Role

DUTIES = {
    Role.SIGNALLER: _("works trains at a post"),
    Role.SUPERVISOR: _("resumes traffic, and answers alerts"),
    Role.OFFICER: _("may stop traffic, and report faults"),
    Role.TECHNICIAN: _("records repairs"),
    Role.VIEWER: _("only reads"),
    Role.ADMINISTRATOR: _("sets up this line and its people"),
}
MOST_PEOPLE, LONGEST_LIST = 200, 50_000
AS_TYPED = {"autocomplete": "off", "autocapitalize": "none"}


def _roles(required: bool = True) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=_("Roles on this line"),
        choices=[
            (role.value, format_lazy("{}: {}", capfirst(ROLES[role]), duty))
            for role, duty in DUTIES.items()
        ],
        initial=[Role.SIGNALLER.value],
        required=required,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one role.")},
    )


class NewPersonForm(forms.ModelForm):  # type: ignore[type-arg]
    roles = _roles()

    class Meta:
        model = Person
        fields = ["name", "username", "email"]
        widgets = {"username": forms.TextInput(AS_TYPED)}
        help_texts = {
            "username": _("What they type to sign in, without spaces."),
            "email": _("For alerts that nobody acknowledges."),
        }


class KnownPersonForm(forms.Form):
    """By user name, since one line's administrator has no business with a list of everybody."""

    prefix = "known"
    username = forms.CharField(label=_("User name"), widget=forms.TextInput(AS_TYPED))
    roles = _roles()

    def clean_username(self) -> Person:
        try:
            name = Person.normalize_username(self.cleaned_data["username"])
            return Person.objects.get_by_natural_key(name)
        except Person.DoesNotExist:
            raise forms.ValidationError(_("Nobody has this user name.")) from None


class PastedListForm(forms.Form):
    people = forms.CharField(
        label=_("The list"),
        max_length=LONGEST_LIST,
        strip=False,
        widget=forms.Textarea({"rows": 9, "spellcheck": "false", **AS_TYPED}),
        help_text=format_lazy(
            _(
                "Paste rows from a spreadsheet or the address line of an e-mail, or type one name "
                "a line. E-mail addresses and roles are optional. At most {most} people at a time."
            ),
            most=MOST_PEOPLE,
        ),
    )
    roles = _roles()

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["roles"].label = _("Roles for those who have none in the list")
        # A browser would silently cut a longer list short.
        del self.fields["people"].widget.attrs["maxlength"]

    def clean_people(self) -> list[Listed]:
        listed = read_list(self.cleaned_data["people"])
        if not listed:
            raise forms.ValidationError(_("Nobody was found in this list."))
        if len(listed) > MOST_PEOPLE:
            words = _("This list has %(found)d people. Add at most %(most)d at a time.")
            raise forms.ValidationError(words % {"found": len(listed), "most": MOST_PEOPLE})
        return listed


class PersonForm(forms.ModelForm):  # type: ignore[type-arg]
    """It has only the fields that this administrator may change for this person.

    Nobody gives up their own office, so whoever makes a change is still there after it. A token
    cannot sign in to put things right, so it appoints and dismisses no administrator of every line.
    """

    roles = _roles(required=False)
    field_order = ["name", "email", "roles"]

    class Meta:
        model = Person
        fields = ["name", "email", "is_active", "is_admin"]

    def __init__(self, data: Any, acting: Caller, person: Person, line: Line) -> None:
        held = list(person.appointments.filter(line=line).values_list("role", flat=True))
        super().__init__(data, instance=person, initial={"roles": held})
        self.holds_office = acting == person and not acting.is_admin
        allowed = {"roles"}
        if may_alter(acting, person):
            allowed |= {"name", "email"}
            if not isinstance(acting, Person):
                allowed |= set() if person.is_admin else {"is_active"}
            elif acting != person:
                allowed |= {"is_active", "is_admin"} if acting.is_admin else {"is_active"}
        self.fields = {name: field for name, field in self.fields.items() if name in allowed}

    def clean_roles(self) -> list[str]:
        roles: list[str] = self.cleaned_data["roles"]
        if self.holds_office and Role.ADMINISTRATOR not in roles:
            raise forms.ValidationError(
                _("You cannot take away your own role of administrator. Ask another one to.")
            )
        return roles
