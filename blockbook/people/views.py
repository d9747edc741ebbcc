from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import SetPasswordForm
from django.contrib.messages.views import SuccessMessageMixin
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_GET, require_http_methods

from blockbook.people.first_start import PhonesForm, is_first_start
from blockbook.people.forms import FirstAdministratorForm
from blockbook.people.invitations import is_invited
from blockbook.people.links import welcome_links
from blockbook.people.models import Invitation, Person

BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignIn(auth.LoginView):
    template_name = "people/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(first_start=is_first_start(), **kwargs)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not Person.objects.exists():
            return redirect("setup")
        return super().get(request, *args, **kwargs)


class ChangePassword(SuccessMessageMixin, auth.PasswordChangeView):  # type: ignore[type-arg]
    template_name = "people/password.html"
    success_url = reverse_lazy("lines")
    success_message = _("Your password is changed.")


@login_not_required
@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "POST"])
def setup(request: HttpRequest) -> HttpResponse:
    if not is_first_start():
        return redirect("sign-in")
    form = FirstAdministratorForm(
        request.POST or None,
        instance=Person(is_admin=True),
        initial={"code": request.GET.get("code", "")},
    )
    phones = PhonesForm.asked(request.POST)
    if form.is_valid():
        login(request, form.save(), BACKEND)
        if phones and phones.is_valid():
            phones.save()
        return redirect("lines")
    return render(request, "people/setup.html", {"form": form, "phones": phones})


@login_not_required
@never_cache
@require_GET
def welcome(request: HttpRequest, person_id: int, token: str) -> HttpResponse:
    person = Person.objects.filter(pk=person_id, is_active=True).first()
    if person and welcome_links.check_token(person, token):
        login(request, person, BACKEND)
    elif not request.user.is_authenticated:
        messages.error(request, _("That link has been used, or has run out. Please sign in."))
    return redirect(settings.LOGIN_REDIRECT_URL)


@login_not_required
@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def invitation(request: HttpRequest, person_id: int, secret: str) -> HttpResponse:
    """Opening the link spends nothing, since mail and chat programs open links by themselves."""
    person = Person.objects.filter(pk=person_id).first()
    if not (person and is_invited(person, secret)):
        return render(request, "people/link_spent.html", status=410)
    form = SetPasswordForm(person, request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return render(request, "people/invitation.html", {"form": form, "person": person})
    form.save(commit=False)
    with transaction.atomic():
        if not is_invited(Person.objects.select_for_update().get(pk=person_id), secret):
            return render(request, "people/link_spent.html", status=410)
        person.save(update_fields=["password"])
        Invitation.objects.filter(person=person).delete()
    login(request, person, BACKEND)
    return redirect("lines")
