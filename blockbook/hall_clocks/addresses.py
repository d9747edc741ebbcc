"""Checks a clock's URL as a webhook's is checked, but can also allow the hall's own network."""

from dataclasses import asdict, dataclass
from ipaddress import IPv6Address, ip_network

from django.utils.translation import gettext as _

from blockbook.webhooks.targets import Address, ForbiddenAddress, Target, is_allowed

_HALL = ("10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "fc00::/7", "::1")
# Most clouds keep their metadata at a link-local address. These are the exceptions.
_METADATA = (
    "fd00:ec2::/32",
    "fd20:ce::254",
    "fd00:c1::a9fe:a9fe",
    "100.100.100.200",
    "168.63.129.16",
)


def _within(address: Address, blocks: tuple[str, ...]) -> bool:
    return any(address in ip_network(block) for block in blocks)


@dataclass(frozen=True)
class ClockTarget(Target):
    hall_network: bool = False

    def check(self, address: Address) -> None:
        if isinstance(address, IPv6Address) and address.ipv4_mapped:
            address = address.ipv4_mapped
        never = address.is_link_local or _within(address, _METADATA)
        if not never and is_allowed(address):
            return
        if never or not _within(address, _HALL):
            words = _("A clock is never read at an address like that of “%(host)s”.")
        elif self.hall_network:
            return
        else:
            words = _("“%(host)s” is not a public address. Allow the hall's own network to use it.")
        raise ForbiddenAddress(words % {"host": self.host})


def target_of(url: str, hall_network: bool) -> ClockTarget:
    return ClockTarget(**asdict(Target.of(url)), hall_network=hall_network)
