"""Restricts where a webhook may go, so that an administrator cannot reach the server's network."""

import re
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from typing import Self
from urllib.parse import urlsplit

from django.conf import settings
from django.utils.translation import gettext as _

from blockbook.webhooks.models import LONGEST_URL

Address = IPv4Address | IPv6Address

PORTS = {"http": 80, "https": 443}
GLOBAL_UNICAST = ip_network("2000::/3")
NAT64 = ip_network("64:ff9b::/96")
# These blocks are not global, though some releases of Python say that they are.
SPECIAL = [ip_network(block) for block in ("192.0.0.0/24", "192.88.99.0/24", "3fff::/20")]


class BadTarget(ValueError):
    """Its text says why, in the reader's language."""


class UnknownHost(BadTarget):
    pass


class ForbiddenAddress(BadTarget):
    pass


@dataclass(frozen=True)
class Target:
    secure: bool
    host: str
    port: int
    path: str

    @classmethod
    def of(cls, url: str) -> Self:
        if len(url) > LONGEST_URL:
            raise BadTarget(_("A URL has at most %(most)d characters.") % {"most": LONGEST_URL})
        if not re.fullmatch(r"[!-~]*", url):
            raise BadTarget(_("Write the URL in ASCII, without spaces."))
        try:
            parts = urlsplit(url)
            host, port = parts.hostname, parts.port
        except ValueError:
            raise BadTarget(_("The URL's host or port is not valid.")) from None
        if parts.scheme not in PORTS or not host:
            raise BadTarget(_("The URL must start with https:// or http://, and name a host."))
        if port == 0:
            raise BadTarget(_("The URL's host or port is not valid."))
        if "@" in parts.netloc:
            raise BadTarget(_("The URL may not hold a user name or password."))
        path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        return cls(parts.scheme == "https", host, port or PORTS[parts.scheme], path)

    def addresses(self) -> list[str]:
        """Returns the checked addresses to connect to. A second look-up could give others."""
        try:
            found = resolve(self.host, self.port)
        except (OSError, UnicodeError):
            raise UnknownHost(
                _("The host “%(host)s” cannot be found.") % {"host": self.host}
            ) from None
        for address in found:
            self.check(ip_address(address))
        return found

    def check(self, address: Address) -> None:
        if not is_allowed(address):
            words = _(
                "“%(host)s” is not a public address. Whoever runs the server can allow "
                "its network in BLOCKBOOK_WEBHOOK_NETWORKS."
            )
            raise ForbiddenAddress(words % {"host": self.host})


def resolve(host: str, port: int) -> list[str]:
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(str(each[4][0]) for each in found))


def is_allowed(address: Address) -> bool:
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    allowed = settings.BLOCKBOOK_WEBHOOK_NETWORKS
    return _is_public(address) or any(address in ip_network(network) for network in allowed)


def _is_public(address: Address) -> bool:
    if isinstance(address, IPv6Address):
        # A gateway passes these two kinds on to the IPv4 address that they carry.
        if address in NAT64:
            return _is_public(IPv4Address(address.packed[-4:]))
        if address.sixtofour:
            return _is_public(address.sixtofour)
        if address not in GLOBAL_UNICAST:
            return False
    special = any(address in block for block in SPECIAL)
    return address.is_global and not address.is_multicast and not special
