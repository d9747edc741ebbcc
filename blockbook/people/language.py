"""Applies each person's own language, on whichever device they use."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest, HttpResponseRedirect
from django.urls import reverse
from django.utils import translation
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from blockbook.people.models import Person

# A cookie would also affect the API, and the next person at a shared desk would inherit it.
SESSION_KEY = "language"


def offered(code: str) -> str:
    """Returns the code, or an empty string if this installation does not have that language."""
    return code if code in dict(settings.LANGUAGES) else ""


def chosen(request: HttpRequest) -> str:
    if isinstance(request.user, Person):
        return offered(request.user.language)
    return offered(request.session.get(SESSION_KEY, ""))


def _is_for_people(path: str) -> bool:
    return path == reverse("api:docs") or not path.startswith(
        ("/api/", "/healthz", "/readyz", "/metrics")
    )


def own_language(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """This middleware overrules Django's, which has set the browser's language by now."""

    def respond(request: HttpRequest) -> HttpResponse:
        if _is_for_people(request.path_info) and (code := chosen(request)):
            translation.activate(code)
            request.LANGUAGE_CODE = code
        return get_response(request)

    return respond


@login_not_required
@require_POST
def choose(request: HttpRequest) -> HttpResponse:
    code = request.POST.get("language", "")
    if code != offered(code):
        return HttpResponseBadRequest(_("Blockbook does not have that language."))
    if isinstance(request.user, Person):
        Person.objects.filter(pk=request.user.pk).update(language=code)
    else:
        request.session[SESSION_KEY] = code
    back = request.POST.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return HttpResponseRedirect(back if is_ours else reverse("lines"))


@receiver(user_logged_in)
def _keep_the_choice(request: HttpRequest, user: Person, **kwargs: Any) -> None:
    if (code := request.session.pop(SESSION_KEY, "")) and not user.language:
        user.language = code
        user.save(update_fields=["language"])
