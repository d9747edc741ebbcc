"""The fault register page. Open faults come first, by section, as repairs are per section."""

from collections import defaultdict
from dataclasses import dataclass, field

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, F, Value, When
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from blockbook.faults.forms import RepairForm, page_filter
from blockbook.faults.models import Fault
from blockbook.faults.presenters import FaultRow
from blockbook.faults.queries import with_entries
from blockbook.faults.repairs import record_repair
from blockbook.faults.table import fault_table
from blockbook.journal.page_entries import Failure
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.printing.downloads import back_to_the_page, download_from_page
from interlock.section.faults import REPAIR

ON_A_PAGE = 25
OPEN_FIRST = (
    Case(When(closed_seq=None, then=F("section")), default=Value(None)).asc(nulls_last=True),
    "-opened_seq",
)


@dataclass
class SectionRepair:
    """One section's open faults and its repair form."""

    name: str
    form: RepairForm | None
    setback: Failure | None = None
    rows: list[FaultRow] = field(default_factory=list)


class RepairList:
    def __init__(self, visit: Visit) -> None:
        self.visit, self.layout = visit, visit.line.layout
        self.state = snapshot_of(visit.line).state
        self.open: dict[str, list[Fault]] = defaultdict(list)
        for fault in visit.line.faults.open():
            self.open[fault.section].append(fault)
        self.listed: dict[str, SectionRepair] = {}

    def form(self, section: str, data: QueryDict | None = None) -> RepairForm:
        parts = [part for part in self.state.sections[section].faults if part]
        return RepairForm(section, self.open[section], parts, data)

    def on(self, section: str) -> SectionRepair:
        if section not in self.listed:
            post = self.layout.sections[section].posts[0]
            may = self.visit.rights.may(self.layout, self.state, REPAIR.op, post, section)
            name = self.layout.section_name(section)
            self.listed[section] = SectionRepair(name, self.form(section) if may else None)
        return self.listed[section]


def _page(
    request: HttpRequest, visit: Visit, repairs: RepairList, status: int = 200
) -> HttpResponse:
    line, now = visit.line, line_clock(visit.line)
    found = page_filter(line, request.GET)
    faults = found.qs if found.is_valid() else found.qs.none()
    page = Paginator(faults.order_by(*OPEN_FIRST), ON_A_PAGE).get_page(request.GET.get("page"))
    closed: list[FaultRow] = []
    for fault in with_entries(line, page):
        rows = closed if fault.closed_seq else repairs.on(fault.section).rows
        rows.append(FaultRow(fault, line, now))
    context = {
        "line": line,
        "form": found.form,
        "filtered": found.form.has_changed(),
        "page": page,
        "repairs": list(repairs.listed.values()),
        "closed": closed,
    }
    return render(request, "faults/register.html", context, status=status)


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def register(request: HttpRequest, visit: Visit) -> HttpResponse:
    if request.method != "POST" and "format" in request.GET:
        found = page_filter(visit.line, request.GET)
        if not found.is_valid():
            return back_to_the_page(request)
        return download_from_page(request, lambda: fault_table(visit.line, found))
    repairs = RepairList(visit)
    if request.method != "POST":
        return _page(request, visit, repairs)
    section = visit.section(request.POST.get("section", ""))
    form = repairs.form(section.id, request.POST)
    if (setback := record_repair(visit, section, form)) is None:
        name = visit.line.layout.section_name(section.id)
        messages.success(request, _("The repair on %(section)s is recorded.") % {"section": name})
        return redirect(request.get_full_path())
    form.prepare_retry()
    # List the section first, even with no open faults, so that the input stays visible.
    repair = repairs.on(section.id)
    repair.form, repair.setback = form, setback
    return _page(request, visit, repairs, setback.status)
