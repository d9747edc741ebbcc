"""Sends one signed POST, or one GET, within one deadline.

It uses urllib3's connections without its pools. They follow no redirect, retry nothing, take no
proxy from the environment, and are given a checked address, so no name is looked up a second time.
"""

import errno
import logging
import math
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from http.client import HTTPException

from django.utils import timezone
from standardwebhooks.webhooks import Webhook
from urllib3 import HTTPResponse, Retry
from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError, InvalidHeader

from blockbook.webhooks.models import Endpoint, Message, Outcome
from blockbook.webhooks.sealing import WrongKeys
from blockbook.webhooks.targets import PORTS, ForbiddenAddress, Target, UnknownHost

logger = logging.getLogger(__name__)

SECONDS_TO_ANSWER = 15.0
SECONDS_TO_CONNECT = 5.0


@dataclass(frozen=True)
class Answer:
    outcome: Outcome
    status: int | None = None
    detail: str = ""
    retry_after: int = 0


def post(endpoint: Endpoint, message: Message) -> Answer:
    deadline = time.monotonic() + SECONDS_TO_ANSWER
    target, now = Target.of(endpoint.url), timezone.now()
    try:
        signature = Webhook(endpoint.secret).sign(message.message_id, now, message.body)
    except WrongKeys:
        logger.warning("Webhook %s waits: this server's keys cannot open its secret", endpoint.pk)
        return Answer(Outcome.WRONG_KEYS)
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message.message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": signature,
    }
    try:
        with _request("POST", target, headers, deadline, message.body.encode()) as response:
            # The status says it all, so the body is never read.
            status, wait = response.status, response.headers.get("Retry-After", "")
    except ForbiddenAddress:
        return Answer(Outcome.FORBIDDEN)
    except UnknownHost:
        return Answer(Outcome.UNKNOWN_HOST)
    except (OSError, UnicodeError) as error:
        if isinstance(error, TimeoutError) or time.monotonic() >= deadline:
            return Answer(Outcome.TIMEOUT)
        cause = getattr(error, "strerror", None) or type(error).__name__
        return Answer(Outcome.UNREACHABLE, detail=cause[:200])
    outcome = Outcome.DELIVERED if 200 <= status < 300 else Outcome.REJECTED
    return Answer(outcome, status, retry_after=_seconds(wait))


def get(target: Target, seconds: float, most_bytes: int) -> bytes | None:
    """Returns the body, or None if it is too long or the status is not 200."""
    deadline = time.monotonic() + seconds
    with _request("GET", target, {"Accept": "application/json"}, deadline) as response:
        body = response.read(most_bytes + 1)
        return body if response.status == 200 and len(body) <= most_bytes else None


def connect(link: HTTPConnection) -> None:
    link.connect()


@cache
def tls() -> ssl.SSLContext:
    return ssl.create_default_context()


@contextmanager
def _request(
    method: str, target: Target, headers: dict[str, str], deadline: float, body: bytes | None = None
) -> Iterator[HTTPResponse]:
    usual = {"Host": _host_header(target), "User-Agent": "Blockbook", "Connection": "close"}
    with (
        _as_os_errors(),
        closing(_connect_to_any(target, deadline)) as link,
        _closing_at(link, deadline),
    ):
        link.request(
            method, target.path, body, usual | headers, preload_content=False, decode_content=False
        )
        with closing(link.getresponse()) as response:
            yield response


def _host_header(target: Target) -> str:
    host = f"[{target.host}]" if ":" in target.host else target.host
    usual = PORTS["https" if target.secure else "http"]
    return host if target.port == usual else f"{host}:{target.port}"


def _connect_to_any(target: Target, deadline: float) -> HTTPConnection:
    failure: Exception = TimeoutError()
    for address in target.addresses():
        if (left := deadline - time.monotonic()) <= 0:
            break
        link = _link(target, address, min(left, SECONDS_TO_CONNECT))
        try:
            connect(link)
        except (OSError, HTTPError) as error:
            link.close()
            failure = error
        else:
            link.timeout = SECONDS_TO_ANSWER
            return link
    raise failure


def _link(target: Target, address: str, seconds: float) -> HTTPConnection:
    if not target.secure:
        return HTTPConnection(address, target.port, timeout=seconds)
    return HTTPSConnection(
        address, target.port, timeout=seconds, ssl_context=tls(), server_hostname=target.host
    )


@contextmanager
def _as_os_errors() -> Iterator[None]:
    try:
        yield
    except (HTTPError, HTTPException) as error:
        if isinstance(error.__cause__, OSError):
            raise error.__cause__ from None
        # The error's own text is left out, because it quotes whatever the other side sent.
        raise OSError(errno.EPROTO, type(error).__name__) from None


@contextmanager
def _closing_at(link: HTTPConnection, deadline: float) -> Iterator[None]:
    """Cuts the connection at the deadline. urllib3's timeout restarts at each byte that comes."""
    # A duplicate stays open when urllib3 hands its socket over to the response.
    with socket.fromfd(link.sock.fileno(), link.sock.family, link.sock.type) as same:
        same.setblocking(False)  # It shares this mode with the original, which has a timeout.

        def cut() -> None:
            with suppress(OSError):
                same.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(deadline - time.monotonic(), cut)
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()


def _seconds(retry_after: str) -> int:
    """Reads a number of seconds or a date. Anything else asks for no wait."""
    try:
        return math.ceil(Retry().parse_retry_after(retry_after))
    except (InvalidHeader, ValueError, OverflowError):
        return 0
