"""Makes entries for a page, and puts whatever prevents them into words for the person."""

from collections.abc import Sequence
from dataclasses import dataclass

from django import forms
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from blockbook.journal.receipts import Idempotency, KeyReused
from blockbook.journal.writer import Entered, Stale, enter
from blockbook.people.access import Visit
from blockbook.text.wording import spoken
from interlock import Malformed


@dataclass(frozen=True)
class Failure:
    """The HTTP status is 400 if malformed, 403 if not allowed, 409 if refused and 412 if stale."""

    status: int
    text: str = ""
    field: str = ""
    title: str = ""
    rule: str = ""
    offers_stop: bool = False

    def add_to(self, form: forms.BaseForm) -> None:
        text = self.text
        if self.rule:
            url = reverse("rules", query={"cited": self.rule})
            text = format_html('{} (<a href="{}">{}</a>)', text, url, self.rule)
        form.add_error(self.field if self.field in form.fields else None, text)


def enter_from_page(
    visit: Visit,
    requests: Sequence[object],
    *,
    key: str | None,
    sent: object = None,
    seen: int | None = None,
    if_stale: str = "",
) -> Entered | Failure:
    """Calls `enter` with an idempotency key. `if_stale` replaces the usual text of a 412.

    A retry is recognised by its requests. Where those can differ between tries, pass what the
    person sent as `sent`.
    """
    try:
        once = Idempotency.of(key, sent or requests)
        entered = enter(visit.line.pk, visit.rights, requests, once=once, seen=seen)
    except Malformed as error:
        return Failure(400, spoken(error.cause), error.place)
    except PermissionDenied as error:
        return Failure(403, str(error))
    except (Stale, KeyReused):
        usual = _("Something changed just before you pressed. Nothing was entered: look again.")
        return Failure(412, if_stale or usual)
    if entered.refusal and (refused := entered.refusal.record.refused):
        title, rule = entered.refusal.wording, spoken(refused.rule)
        return Failure(409, spoken(refused.detail), "", title, rule, refused.offers_stop)
    return entered
