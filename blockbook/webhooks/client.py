"""Sends one signed POST, or one GET, within one deadline.

It uses `http.client` on a socket of our own, since that follows no redirect, takes no proxy from
the environment, and looks no name up a second time.
"""

import math
import socket
import ssl
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from http.client import HTTPConnection, HTTPException, HTTPSConnection

from django.utils import timezone
from standardwebhooks.webhooks import Webhook
from urllib3 import Retry
from urllib3.exceptions import InvalidHeader

from blockbook.webhooks.models import Endpoint, Message, Outcome
from blockbook.webhooks.sealing import WrongKeys
from blockbook.webhooks.targets import ForbiddenAddress, Target, UnknownHost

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
        return Answer(Outcome.WRONG_KEYS)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Blockbook",
        "Connection": "close",
        "webhook-id": message.message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": signature,
    }
    try:
        with _connect_to_any(target, deadline) as plain, _closing_at(plain, deadline):
            return _exchange(plain, target, headers, message.body.encode())
    except ForbiddenAddress:
        return Answer(Outcome.FORBIDDEN)
    except UnknownHost:
        return Answer(Outcome.UNKNOWN_HOST)
    except (OSError, HTTPException, UnicodeError) as error:
        if isinstance(error, TimeoutError) or time.monotonic() >= deadline:
            return Answer(Outcome.TIMEOUT)
        # Not the text of an HTTPException, which quotes whatever the other side sent.
        cause = getattr(error, "strerror", None) or type(error).__name__
        return Answer(Outcome.UNREACHABLE, detail=cause[:200])


def get(target: Target, seconds: float, most_bytes: int) -> bytes | None:
    """Returns the body, or None if it is too long or the status is not 200."""
    deadline = time.monotonic() + seconds
    headers = {"Accept": "application/json", "User-Agent": "Blockbook", "Connection": "close"}
    with (
        _connect_to_any(target, deadline) as plain,
        _closing_at(plain, deadline),
        closing(_link(plain, target)) as link,
    ):
        link.request("GET", target.path, headers=headers)
        with link.getresponse() as response:
            body = response.read(most_bytes + 1)
            return body if response.status == 200 and len(body) <= most_bytes else None


def connect(address: str, port: int, seconds: float) -> socket.socket:
    return socket.create_connection((address, port), seconds)


@cache
def tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _connect_to_any(target: Target, deadline: float) -> socket.socket:
    failure: OSError = TimeoutError()
    for address in target.addresses():
        if (left := deadline - time.monotonic()) <= 0:
            break
        try:
            return connect(address, target.port, min(left, SECONDS_TO_CONNECT))
        except OSError as error:
            failure = error
    raise failure


@contextmanager
def _closing_at(plain: socket.socket, deadline: float) -> Iterator[None]:
    """Closes the socket at the deadline. Its own timeout restarts at each byte of a slow answer."""
    plain.settimeout(SECONDS_TO_ANSWER)
    with plain.dup() as same:  # TLS takes the original over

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


def _link(plain: socket.socket, target: Target) -> HTTPConnection:
    link: HTTPConnection
    if target.secure:
        link = HTTPSConnection(target.host, target.port, context=tls())
        link.sock = tls().wrap_socket(plain, server_hostname=target.host.rstrip("."))
    else:
        link = HTTPConnection(target.host, target.port)
        link.sock = plain
    return link


def _exchange(plain: socket.socket, target: Target, headers: dict[str, str], body: bytes) -> Answer:
    with closing(_link(plain, target)) as link:
        link.request("POST", target.path, body, headers)
        with link.getresponse() as response:  # the status says it all: the body is never read
            status, wait = response.status, response.getheader("Retry-After", "")
    outcome = Outcome.DELIVERED if 200 <= status < 300 else Outcome.REJECTED
    return Answer(outcome, status, retry_after=_seconds(wait))


def _seconds(retry_after: str) -> int:
    """Reads a number of seconds or a date. Anything else asks for no wait."""
    try:
        return math.ceil(Retry().parse_retry_after(retry_after))
    except (InvalidHeader, ValueError, OverflowError):
        return 0
