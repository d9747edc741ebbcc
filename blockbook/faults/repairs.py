"""Recording a repair from the technician's list."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from blockbook.faults.forms import RepairForm
from blockbook.journal.receipts import Idempotency, KeyReused
from blockbook.journal.writer import Stale, enter
from blockbook.people.access import Visit
from blockbook.text.wording import spoken
from interlock import Malformed, Section
from interlock.section.faults import REPAIR


@dataclass(frozen=True)
class Setback:
    """Why no repair was recorded. Without a text, the form's fields say it."""

    status: int
    text: str = ""
    title: str = ""
    rule: str = ""


def record_repair(visit: Visit, section: Section, form: RepairForm) -> Setback | None:
    if not form.is_valid():
        return Setback(400)
    if form.closes_unseen_faults:
        text = _("Another fault was reported since this page was drawn. Nothing was entered.")
        return Setback(412, text)
    typed = form.typed()
    posts = (fault.post for fault in form.faults if form.part in ("", fault.part))
    place = {"post": next(posts, section.posts[0]), "section": section.id}
    try:
        entered = enter(
            visit.line.pk,
            visit.rights,
            [{"op": REPAIR.op, **place, **typed}],
            once=Idempotency.of(form.cleaned_data["key"], [section.id, typed]),
            # The line was read before the open faults, so no report can slip in between.
            seen=visit.line.seq,
        )
    except Malformed as error:
        form.add_error(error.place if error.place in form.fields else None, spoken(error.cause))
        return Setback(400)
    except PermissionDenied as error:
        return Setback(403, str(error))
    except (Stale, KeyReused):
        text = _("The section changed just before you pressed. Nothing was entered: look again.")
        return Setback(412, text)
    if entered.refusal and (refused := entered.refusal.record.refused):
        title = _("The repair is refused.")
        return Setback(409, spoken(refused.detail), title, spoken(refused.rule))
    return None
