"""Opens the sockets for MRClock. No other module may join or send to its multicast group."""

import os
import socket
from ipaddress import IPv4Address

from django.conf import settings


def group() -> tuple[IPv4Address, int]:
    host, _colon, port = settings.MRCLOCK.replace("localhost", "127.0.0.1").rpartition(":")
    try:
        address, number = IPv4Address(host), int(port)
        if not 0 <= number <= 65535:
            raise ValueError(port)
    except ValueError:
        raise OSError("BLOCKBOOK_MRCLOCK must be an IPv4 address, a colon and a port") from None
    if settings.MRCLOCK_LOOPBACK_ONLY and not address.is_loopback:
        raise OSError("These settings keep MRClock on loopback")
    return address, number


def listener() -> socket.socket:
    address, port = group()
    opened = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        # The hall's clock itself may run on this computer, and hold the same port.
        opened.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        # Windows cannot bind to a group.
        opened.bind(("" if address.is_multicast and os.name == "nt" else str(address), port))
        if address.is_multicast:
            opened.setsockopt(
                socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, address.packed + bytes(4)
            )
        opened.setblocking(False)
    except OSError:
        opened.close()
        raise
    return opened


def send(packet: bytes) -> None:
    """Multicast has a time to live of 1 by default, so the packet stays in the hall."""
    address, port = group()
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as opened:
        opened.settimeout(1)
        opened.sendto(packet, (str(address), port))
