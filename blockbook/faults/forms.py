from collections.abc import Sequence
from typing import Any
from uuid import uuid4

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from blockbook.faults.models import Fault
from blockbook.faults.queries import FaultFilter
from blockbook.lines.models import Line
from blockbook.text.names import part_name

EVERYTHING, ONE_PART = "all", "part:"


def page_filter(line: Line, asked: QueryDict) -> FaultFilter:
    """Return the API's filter with select widgets for the page."""
    found = FaultFilter(asked, line.faults.all())
    fields, everything = found.form.fields, ("", _("All"))
    parts = {*line.faults.order_by().values_list("part", flat=True).distinct()}
    parts = (parts | {asked.get("part", "").lower()}) - {""}
    named = sorted(((p, capfirst(part_name(p))) for p in parts), key=lambda choice: choice[1])
    posts = [(post.id, post.name) for post in line.layout_ever.posts.values()]
    fields["post"].widget = forms.Select(choices=[everything, *posts])
    fields["part"].widget = forms.Select(choices=[everything, *named])
    fields["date"].widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")
    fields["section"].widget = forms.HiddenInput()
    return found


class RepairForm(forms.Form):
    """Records a repair on one section. The rules validate the values."""

    section = forms.CharField(widget=forms.HiddenInput)
    key = forms.SlugField(widget=forms.HiddenInput, max_length=64)
    latest = forms.IntegerField(widget=forms.HiddenInput)
    """This is the seq of the newest open report when the page was rendered."""
    # This is not a ChoiceField, so that the rules can refuse a part and give their reason.
    extent = forms.RegexField(
        f"^({EVERYTHING}$|{ONE_PART}\\S)",
        label=_("What is repaired"),
        error_messages={"required": _("Choose what is repaired.")},
    )
    text = forms.CharField(label=_("Work done"), required=False, widget=forms.Textarea({"rows": 2}))
    time = forms.CharField(
        label=_("Time"),
        required=False,
        help_text=_("Leave it empty to write the line's time."),
        widget=forms.TextInput({"inputmode": "decimal", "autocomplete": "off"}),
    )

    def __init__(
        self,
        section: str,
        faults: Sequence[Fault],
        parts: Sequence[str],
        data: QueryDict | None = None,
    ) -> None:
        """`faults` are the section's open faults, and `parts` can be repaired separately."""
        self.faults = faults
        self.latest_open = max((fault.opened_seq for fault in faults), default=0)
        choices = [(ONE_PART + part, str(capfirst(part_name(part)))) for part in parts]
        if len(parts) != 1 or any(fault.part != parts[0] for fault in faults):
            whole = ngettext(
                "Everything on this section: %(count)d open fault",
                "Everything on this section: %(count)d open faults",
                len(faults),
            )
            choices.append((EVERYTHING, whole % {"count": len(faults)}))
        initial = {"section": section, "key": uuid4().hex, "latest": self.latest_open}
        # With several choices none is preselected, since repairing everything cannot be undone.
        initial["extent"] = choices[0][0] if len(choices) == 1 else None
        super().__init__(data, initial=initial, auto_id=f"repair-{section}-%s", label_suffix="")
        self.fields["extent"].widget = forms.RadioSelect(choices=choices)

    @property
    def part(self) -> str:
        extent: str = self.cleaned_data["extent"]
        return "" if extent == EVERYTHING else extent.removeprefix(ONE_PART)

    @property
    def closes_unseen_faults(self) -> bool:
        newer = (f for f in self.faults if f.opened_seq > self.cleaned_data["latest"])
        return any(self.part in ("", fault.part) for fault in newer)

    def typed(self) -> dict[str, Any]:
        # A browser sends a line break as two characters.
        text = self.cleaned_data["text"].replace("\r\n", "\n")
        given = {"part": self.part, "text": text, "time": self.cleaned_data["time"]}
        return {name: value for name, value in given.items() if value}

    def prepare_retry(self) -> None:
        """Keep the input but renew the idempotency key, which would replay the refusal."""
        self.data = {name: self.data.get(name) for name in self.fields} | {
            name: self.initial[name] for name in ("key", "latest")
        }
