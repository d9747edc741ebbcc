"""Finds the address to give to somebody with another device, and draws its QR code."""

from dataclasses import dataclass

import segno
from django.conf import settings
from django.http import HttpRequest
from django.http.request import split_domain_port
from django.utils.safestring import SafeString, mark_safe

from blockbook.service import network, phones


@dataclass(frozen=True)
class Reach:
    site: str
    obstacle: str = ""
    """This says why a phone cannot open the site directly: "loopback", "no network" or "proxy"."""

    @property
    def can_be_chosen(self) -> bool:
        return phones.can_be_chosen()


def opened_by(request: HttpRequest) -> str:
    return f"{request.scheme}://{request.get_host()}"


def reach(request: HttpRequest) -> Reach:
    where = network.listening
    loopback_only = where is not None and where.loopback_only
    if settings.PUBLIC_URL:
        return Reach(settings.PUBLIC_URL, "proxy" if loopback_only else "")
    if not network.is_loopback(split_domain_port(request.get_host())[0]):
        return Reach(opened_by(request), "proxy" if loopback_only else "")
    if where is None:
        return Reach(opened_by(request), "loopback")
    if loopback_only:
        # What is printed now will work once phones are let in.
        later = [where.site(each) for each in network.own_addresses() if each.version == 4]
        if phones.can_be_chosen() and phones.may_join() and not later:
            return Reach(opened_by(request), "no network")
        return Reach(later[0] if later else opened_by(request), "loopback")
    where.allow_hosts()  # the machine may have joined another network since it started
    return Reach(where.sites()[0], "" if where.addresses() else "no network")


def qr_code(address: str) -> SafeString:
    """Draws dark on white in every theme, because not every phone reads an inverted code."""
    code = segno.make_qr(address, error="m")
    return mark_safe(code.svg_inline(omitsize=True, light="#fff", svgclass="qr", lineclass=None))
