"""Finds this machine's addresses and names, without sending anything over the network."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

import ifaddr
from django.conf import settings

Address = IPv4Address | IPv6Address

# These adapters lead to containers, virtual machines and tunnels, which no phone is on.
VIRTUAL = ("docker", "br-", "veth", "vir", "vbox", "vmnet", "vmware", "hyper-v", "tun", "utun")


def in_url(host: str | Address) -> str:
    return f"[{host}]" if ":" in str(host) else str(host)


def is_loopback(host: str) -> bool:
    try:
        return ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.rpartition(".")[2] == "localhost"


def own_addresses() -> list[Address]:
    """Returns the addresses that another device could open, the likeliest first."""
    ranks = {}
    for adapter in ifaddr.get_adapters():
        virtual = adapter.nice_name.lower().startswith(VIRTUAL)
        for each in adapter.ips:
            address = ip_address(each.ip if isinstance(each.ip, str) else each.ip[0])
            # Browsers cannot open a link-local IPv6 address, which needs a zone.
            if not (address.is_loopback or (address.version == 6 and address.is_link_local)):
                ranks[address] = (virtual, address.is_link_local, address.version)
    return sorted(ranks, key=ranks.__getitem__)


def own_names() -> list[str]:
    # getfqdn() is avoided, because it asks a name server and trusts the answer.
    name = socket.gethostname().lower()
    short = name.partition(".")[0]
    return [name, short, f"{short}.local"] if short else []


@dataclass(frozen=True)
class Listening:
    bound: Address
    port: int
    both_versions: bool = False
    for_phones: tuple[Address, ...] = ()
    """A server that is bound to loopback also listens on these, while phones may join."""

    @property
    def loopback_only(self) -> bool:
        return self.bound.is_loopback and not self.for_phones

    def addresses(self) -> list[Address]:
        """Returns the addresses at which other devices reach the server."""
        if not self.bound.is_unspecified:
            return [*self.for_phones] if self.bound.is_loopback else [self.bound]
        return [a for a in own_addresses() if self.both_versions or a.version == self.bound.version]

    def site(self, address: Address) -> str:
        return f"http://{in_url(address)}:{self.port}"

    def sites(self) -> list[str]:
        """Returns at least one URL for a browser, the likeliest first."""
        here = self.bound
        if here.is_unspecified:
            here = ip_address("127.0.0.1" if here.version == 4 else "::1")
        return [self.site(address) for address in self.addresses() or [here]]

    def allow_hosts(self, *more: str) -> None:
        """Allows exact names only, because a wildcard would permit DNS rebinding."""
        hosts = [*more, *self.addresses(), urlsplit(settings.PUBLIC_URL).hostname or ""]
        if not self.bound.is_unspecified:
            hosts.append(self.bound)
        if not self.loopback_only:
            hosts += own_names()
        for host in (in_url(str(each)) for each in hosts if each):
            if host not in settings.ALLOWED_HOSTS:
                settings.ALLOWED_HOSTS.append(host)


listening: Listening | None = None
"""`server.runner.listen` sets this. It stays None under any other server."""
