"""Runs the application under uvicorn, for `start`, `serve` and `demo`."""

import gc
import socket
import sys
from contextlib import suppress
from ipaddress import ip_address

import uvicorn
from django.conf import settings
from django.core.management import CommandError
from django.db import connections
from django.utils.translation import gettext as _

from blockbook.server import systems
from blockbook.server.application import Application
from blockbook.server.header_limit import HeaderLimitProtocol
from blockbook.server.phone_listeners import PhoneListeners, wanted_addresses
from blockbook.service import network

LOOPBACK = "127.0.0.1"


def listen(host: str, port: int) -> socket.socket:
    """Binds the port before anything is announced, so that the printed address is true."""
    host = host.strip("[]")
    both = host == "::" and socket.has_dualstack_ipv6()
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server(
            (host, port), family=family, backlog=1024, dualstack_ipv6=both
        )
    except (OSError, OverflowError) as error:
        problem = _(
            "Cannot listen on %(host)s, port %(port)d: %(error)s. Try another --host or --port."
        )
        raise CommandError(problem % {"host": host, "port": port, "error": error}) from None
    # Accepted connections inherit this. Without it, each answer waits for a delayed ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    network.listening = where = _listening(listener)
    where.allow_hosts("" if where.bound.is_unspecified else host)
    return listener


def _listening(listener: socket.socket) -> network.Listening:
    host, port = listener.getsockname()[:2]
    both = listener.family == socket.AF_INET6 and not listener.getsockopt(
        socket.IPPROTO_IPV6, socket.IPV6_V6ONLY
    )
    return network.Listening(ip_address(host), port, both)


def address(listener: socket.socket) -> str:
    return _listening(listener).sites()[0]


def directions(listener: socket.socket, *, for_phones: bool = False) -> list[str]:
    """Says who can reach the server, and at which addresses besides the first."""
    where = _listening(listener)
    if for_phones:
        sites = [where.site(each) for each in wanted_addresses()]
        return [_("Phones on this network open %(address)s/") % {"address": s} for s in sites] or [
            _("Only this computer can open it. To let phones in, choose Installation in the menu.")
        ]
    if where.bound.is_loopback:
        return [_("Only this computer can open it. To let others in, add --host 0.0.0.0")]
    if not where.addresses():
        return [_("This computer is on no network. Connect it, then start Blockbook again.")]
    others = [_("or at %(address)s/") % {"address": site} for site in where.sites()[1:]]
    return [*others, _("Open it on any phone or computer on the same network.")]


class Server(uvicorn.Server):
    def __init__(
        self, application: Application, *, jobs: bool = True, for_phones: bool = False
    ) -> None:
        """With `for_phones`, it follows the administrator's answer on whether phones may join."""
        self.for_phones = for_phones
        self.phone_listeners: PhoneListeners | None = None
        self.streams = application.streams
        super().__init__(
            uvicorn.Config(
                application,
                interface="asgi3",
                loop=systems.LOOP,
                http=HeaderLimitProtocol,
                lifespan="on" if jobs else "off",
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                proxy_headers=bool(settings.PROXIES),
                forwarded_allow_ips=settings.PROXIES,
                timeout_keep_alive=75,
                timeout_graceful_shutdown=5,
            )
        )

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        # This comes first, so that the very first page knows that there is a choice.
        if self.for_phones and sockets:
            self.phone_listeners = PhoneListeners(self, _listening(sockets[0]))
        await super().startup(sockets)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if self.phone_listeners:
            self.phone_listeners.close()
        # Uvicorn waits for open responses before it ends the lifespan, and a stream never ends.
        self.streams.close()
        await super().shutdown(sockets)


def run(application: Application, listener: socket.socket, *, for_phones: bool = False) -> None:
    connections.close_all()
    systems.allow_open_files()
    # The collector can skip what is loaded by now. It stops every thread while it runs, and with
    # this threshold that takes a few milliseconds. A full collection takes longer, so it is rare.
    gc.freeze()
    gc.set_threshold(2500, 10, 100)
    # A thread that has made a query waits this long for a busy one. The default is five times that.
    sys.setswitchinterval(0.001)
    with suppress(KeyboardInterrupt):
        Server(application, for_phones=for_phones).run([listener])
