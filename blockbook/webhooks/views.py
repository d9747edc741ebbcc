from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from blockbook.people.access import Visit, line_page
from blockbook.webhooks import endpoints
from blockbook.webhooks.forms import EndpointForm
from blockbook.webhooks.models import Attempt, Outcome

ON_A_PAGE = 25


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def webhooks(request: HttpRequest, visit: Visit) -> HttpResponse:
    visit.rights.require_administrator()
    line, added = visit.line, None
    form = EndpointForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            # No redirect follows: the secret would have to wait in a cookie or the session.
            added, form = endpoints.add_endpoint(line, **form.cleaned_data), EndpointForm()
        except endpoints.BadEndpoint as error:
            form.add_error(error.field, str(error))
    log = Attempt.objects.filter(endpoint__line=line).select_related("endpoint").defer("body")
    if failed_only := "failed" in request.GET:
        log = log.exclude(outcome=Outcome.DELIVERED)
    context = {
        "line": line,
        "form": form,
        "added": added,
        "endpoints": line.endpoints.with_backlog(),
        "failed_only": failed_only,
        "page": Paginator(log.order_by("-id"), ON_A_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "webhooks/webhooks.html", context, status=400 if form.errors else 200)


@require_POST
@line_page
def change(request: HttpRequest, visit: Visit, endpoint: int) -> HttpResponse:
    visit.rights.require_administrator()
    found = get_object_or_404(visit.line.endpoints, pk=endpoint)
    match request.POST.get("do"):
        case "pause":
            endpoints.set_active(found, False)
            messages.success(request, _("The endpoint is paused. Its messages are kept."))
        case "resume":
            endpoints.set_active(found, True)
            messages.success(request, _("What the endpoint is owed is being sent."))
        case "resend":
            endpoints.resend_set_aside(found)
            messages.success(request, _("What was set aside is queued to be sent again."))
        case "remove":
            endpoints.remove_endpoint(found)
            messages.success(request, _("The endpoint is removed."))
        case _:
            raise Http404
    return redirect("webhooks", visit.line.pk)


@require_POST
@line_page
def resend(request: HttpRequest, visit: Visit, attempt: int) -> HttpResponse:
    visit.rights.require_administrator()
    endpoints.resend(get_object_or_404(Attempt, endpoint__line=visit.line, pk=attempt))
    messages.success(request, _("The message is queued to be sent again."))
    return redirect("webhooks", visit.line.pk)
