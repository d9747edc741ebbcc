from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from blockbook.evidence.download import Busy, attachment, download
from blockbook.evidence.keys import fingerprint, own_public_key
from blockbook.people.access import Visit, line_page

ON_A_PAGE = 20


@require_safe
@line_page
def evidence(request: HttpRequest, visit: Visit) -> HttpResponse:
    pages = Paginator(visit.line.checkpoints.order_by("-id"), ON_A_PAGE)
    key = own_public_key()
    context = {
        "line": visit.line,
        "page": pages.get_page(request.GET.get("page")),
        "public_key": key,
        "fingerprint": fingerprint(key),
    }
    return render(request, "evidence/evidence.html", context)


@require_safe
@line_page
def journal(request: HttpRequest, visit: Visit) -> HttpResponseBase:
    try:
        return download(visit.line)
    except Busy as busy:
        messages.error(request, str(busy))
        return redirect("evidence", visit.line.pk)


@require_safe
@line_page
def checkpoint(request: HttpRequest, visit: Visit, number: int) -> HttpResponse:
    stored = get_object_or_404(visit.line.checkpoints, pk=number)
    headers = attachment(stored.checkpoint.file_name)
    return HttpResponse(stored.text, content_type="application/json", headers=headers)


@require_safe
@line_page
def public_key(request: HttpRequest, visit: Visit) -> HttpResponse:
    headers = attachment("public-key.txt")
    return HttpResponse(own_public_key() + "\n", content_type="text/plain", headers=headers)
