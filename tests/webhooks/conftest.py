import socket
from unittest import mock

import pytest
from django.db import connection

from blockbook.webhooks import client, delivery, jobs, targets
from blockbook.webhooks.models import Endpoint
from tests.webhooks.receiver import NETWORKS, Receiver


class Network:
    """Stands in for DNS and for connecting. Only a test's own receiver is really reached."""

    def __init__(self):
        self.names, self.looked_up, self.dialled, self.ports = {}, [], [], set()

    def resolve(self, host, port):
        self.looked_up.append(host)
        if host.endswith(".test") and host not in self.names:
            raise socket.gaierror
        return self.names.get(host, [host])

    def connect(self, link):
        address, port = link.host, link.port
        self.dialled.append((address, port))
        if address == "127.0.0.1" and port in self.ports:
            return link.connect()
        raise ConnectionRefusedError(111, "Connection refused")


@pytest.fixture(autouse=True)
def network(monkeypatch, settings):
    network = Network()
    settings.BLOCKBOOK_WEBHOOK_NETWORKS = []
    monkeypatch.setattr(targets, "resolve", network.resolve)
    monkeypatch.setattr(client, "connect", network.connect)
    return network


@pytest.fixture
def listen(network, settings):
    receivers = []

    def start(*statuses, **options):
        settings.BLOCKBOOK_WEBHOOK_NETWORKS = NETWORKS
        receivers.append(Receiver(*statuses, **options).__enter__())
        network.ports.add(receivers[-1].port)
        return receivers[-1]

    yield start
    for receiver in receivers:
        receiver.__exit__()


def send():
    """Real commits are slow to clear away, so a test without them sends in its own thread."""
    if connection.in_atomic_block:
        with mock.patch.object(connection, "close"):
            for endpoint in Endpoint.objects.all():
                delivery.deliver(endpoint.pk)
    else:
        for thread in jobs.start_deliveries():
            thread.join()
