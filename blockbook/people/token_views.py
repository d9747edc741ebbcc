"""The page on which an administrator makes and revokes a line's API tokens."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_POST

from blockbook.people.access import Visit, line_page
from blockbook.people.models import ROLES
from blockbook.people.tokens import issue_token, revoke
from interlock import Layout, Role


class TokenForm(forms.Form):
    name = forms.CharField(
        label=_("Name"), max_length=100, help_text=_("As it will stand in the books.")
    )
    role = forms.TypedChoiceField(
        label=_("Role"),
        choices=list(ROLES.items()),
        coerce=Role,
        initial=Role.VIEWER.value,
        help_text=_("A viewer or an administrator has no posts. Every other role needs them."),
    )

    def __init__(self, data: Any, layout: Layout) -> None:
        super().__init__(data)
        self.fields["posts"] = forms.MultipleChoiceField(
            label=_("Posts"),
            choices=[(post.id, post.name) for post in layout.posts.values()],
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def tokens(request: HttpRequest, visit: Visit) -> HttpResponse:
    visit.rights.require_administrator()
    line, secret = visit.line, None
    form = TokenForm(request.POST if request.method == "POST" else None, line.layout)
    if form.is_valid():
        try:
            # No redirect follows: the secret would have to wait in a cookie or the session.
            secret, form = issue_token(line=line, **form.cleaned_data), TokenForm(None, line.layout)
        except forms.ValidationError as error:
            form.add_error(None, error.messages[0])
    names = {post.id: post.name for post in line.layout.posts.values()}
    listed = [
        (token, [names.get(post, post) for post in token.posts])
        for token in line.tokens.order_by(F("revoked_at").desc(nulls_first=True), "-id")
    ]
    context = {"line": line, "form": form, "secret": secret, "tokens": listed}
    return render(request, "people/tokens.html", context, status=400 if form.errors else 200)


@require_POST
@line_page
def revoke_token(request: HttpRequest, visit: Visit, token_id: int) -> HttpResponse:
    visit.rights.require_administrator()
    token = get_object_or_404(visit.line.tokens, pk=token_id)
    revoke(visit.line.tokens.filter(pk=token.pk))
    messages.success(request, _("The token “%(name)s” is revoked.") % {"name": token})
    return redirect("tokens", visit.line.pk)
