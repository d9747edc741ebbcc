"""Records a repair from the technician's list."""

from dataclasses import replace

from django.utils.translation import gettext as _

from blockbook.faults.forms import RepairForm
from blockbook.journal.page_entries import Failure, enter_from_page
from blockbook.people.access import Visit
from interlock import Section
from interlock.section.faults import REPAIR


def record_repair(visit: Visit, section: Section, form: RepairForm) -> Failure | None:
    """Returns why nothing was recorded. Without a text, the form's fields have the errors."""
    if not form.is_valid():
        return Failure(400)
    if form.closes_unseen_faults:
        text = _("Another fault was reported since this page was drawn. Nothing was entered.")
        return Failure(412, text)
    typed = form.typed()
    posts = (fault.post for fault in form.faults if form.part in ("", fault.part))
    place = {"post": next(posts, section.posts[0]), "section": section.id}
    result = enter_from_page(
        visit,
        [{"op": REPAIR.op, **place, **typed}],
        key=form.cleaned_data["key"],
        sent=[section.id, typed],
        # The line was read before the open faults, so no report can slip in between.
        seen=visit.line.seq,
        if_stale=_("The section changed just before you pressed. Nothing was entered: look again."),
    )
    if not isinstance(result, Failure):
        return None
    if result.status == 400:
        result.add_to(form)
        return Failure(400)
    return replace(result, title=_("The repair is refused.")) if result.title else result
