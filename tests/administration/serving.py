"""A server that follows the answer about phones. Its "network" is 127.0.0.2."""

import threading
from contextlib import contextmanager
from ipaddress import ip_address

from blockbook.asgi import application
from blockbook.server import phone_listeners, runner
from blockbook.service import network
from tests.services import eventually

NETWORK = "127.0.0.2"


@contextmanager
def serving(monkeypatch, settings, data):
    settings.DATA, settings.ALLOWED_HOSTS = data, ["127.0.0.1"]
    monkeypatch.setattr(network, "own_addresses", lambda: [ip_address(NETWORK)])
    monkeypatch.setattr(network, "listening", None)
    monkeypatch.setattr(phone_listeners, "LOOK_SECONDS", 0.05)
    listener = runner.listen(runner.LOOPBACK, 0)
    server = runner.Server(application, jobs=False, for_phones=True)
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()
    try:
        eventually(lambda: server.started)
        yield listener.getsockname()[1]
    finally:
        server.should_exit = True
        thread.join(10)
