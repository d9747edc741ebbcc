"""Serving pages, API and live updates from one process."""

import socket
from contextlib import suppress

import uvicorn
from django.conf import settings
from django.core.management import CommandError
from django.db import connections
from django.utils.translation import gettext as _

from blockbook.asgi import application
from blockbook.background.running import seeing_to_chores
from blockbook.intake import Intake

LOOPBACK = "127.0.0.1"


def listen(host: str, port: int) -> socket.socket:
    """Take the port before anything is announced, so that the address printed is a true one."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        problem = _("Cannot listen on %(host)s, port %(port)d: %(error)s. Try another --port.")
        raise CommandError(problem % {"host": host, "port": port, "error": error}) from None
    # Accepted connections inherit this. Without it, each answer waits for a delayed ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    settings.ALLOWED_HOSTS.append(_in_url(host))
    return listener


def _in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://{_in_url(host)}:{port}"


class Server(uvicorn.Server):
    def __init__(self) -> None:
        super().__init__(
            uvicorn.Config(
                Intake(application),
                interface="asgi3",
                lifespan="off",
                ws="none",
                log_config=None,
                access_log=False,
                server_header=False,
                timeout_keep_alive=75,
                timeout_graceful_shutdown=5,
            )
        )

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        application.close()
        await super().shutdown(sockets)


def run(listener: socket.socket) -> None:
    connections.close_all()
    with suppress(KeyboardInterrupt), seeing_to_chores():
        Server().run([listener])
