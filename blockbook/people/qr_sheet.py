"""Renders a printable sheet with a QR code for each post's desk."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from blockbook.people.access import Visit, line_page
from blockbook.people.addresses import qr_code, reach


@require_safe
@line_page
def qr_codes(request: HttpRequest, visit: Visit) -> HttpResponse:
    if visit.line.layout.meeting and visit.rights.is_administrator:
        return redirect("join-sheet", visit.line.pk)  # These codes would ask guests for a password.
    found, cards = reach(request), []
    for post in visit.line.layout.posts.values():
        address = found.site + reverse("desk", args=[visit.line.pk, post.id])
        cards.append({"post": post, "address": address, "code": qr_code(address)})
    context = {"line": visit.line, "cards": cards, "reach": found}
    return render(request, "people/qr_codes.html", context)
