from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from blockbook.alerts import acknowledgements
from blockbook.people.access import Visit, line_page


@require_POST
@line_page
def acknowledge(request: HttpRequest, visit: Visit, alert: int) -> HttpResponse:
    acknowledgements.acknowledge(visit.line, visit.rights, alert)
    back = request.POST.get("next", "")
    if url_has_allowed_host_and_scheme(back, None) and back.startswith("/"):
        return redirect(back)
    return HttpResponse(status=204)
