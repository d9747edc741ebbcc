"""The page on which the installation's administrator lets phones in and takes a backup."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST

from blockbook.administration.forms import BackupForm
from blockbook.administration.job_rows import job_rows
from blockbook.background.jobs import has_broker
from blockbook.backups.archive import Refused
from blockbook.backups.data_folder import keys_elsewhere
from blockbook.backups.download import download
from blockbook.people.access import person_of
from blockbook.people.addresses import qr_code, reach
from blockbook.people.first_start import PhonesForm
from blockbook.service import phones


def _require_administrator(request: HttpRequest) -> None:
    if not person_of(request).is_admin:
        raise PermissionDenied(_("Only an administrator of the installation may do this."))


def _page(request: HttpRequest, form: BackupForm, status: int = 200) -> HttpResponse:
    found, jobs = reach(request), job_rows()
    context = {
        "backup": form,
        "jobs": jobs,
        "jobs_overdue": any(job.overdue for _title, job in jobs),
        "has_broker": has_broker(),
        "phones": PhonesForm.asked(request.POST),
        "failures": phones.failures,
        "reach": found,
        "code": None if found.obstacle else qr_code(f"{found.site}/"),
        "keys_elsewhere": keys_elsewhere(),
    }
    return render(request, "administration/installation.html", context, status=status)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def installation(request: HttpRequest) -> HttpResponse:
    """Answers without a redirect, which a phone that has just shut itself out could not follow."""
    _require_administrator(request)
    if request.method == "POST":
        if not ((form := PhonesForm.asked(request.POST)) and form.is_valid()):
            return _page(request, BackupForm(request), 400)
        form.save()
        said = _("Phones may join.") if phones.may_join() else _("Phones are shut out.")
        messages.success(request, said)
    return _page(request, BackupForm(request))


@never_cache
@sensitive_post_parameters()
@require_POST
def backup(request: HttpRequest) -> HttpResponseBase:
    _require_administrator(request)
    form = BackupForm(request, request.POST)
    if not form.is_valid():
        return _page(request, form, 400)
    try:
        return download()
    except (Refused, OSError, DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        form.add_error(None, _("No backup was made: %(cause)s") % {"cause": cause})
        return _page(request, form, 503)
