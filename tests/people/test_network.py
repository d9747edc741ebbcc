"""The machine's addresses are made up, and nothing connects to them."""

from ipaddress import ip_address

import pytest
from django.urls import reverse
from ifaddr import IP, Adapter

from blockbook.people.addresses import qr_code
from blockbook.server import runner
from blockbook.service import network
from tests.railway import new_person

ADAPTERS = {
    "lo": ["127.0.0.1", ("::1", 0, 0)],
    "docker0": ["172.17.0.1"],
    "wlan0": [("fe80::1", 0, 3), ("fd00::7", 0, 0), "192.168.1.7"],
}


@pytest.fixture(autouse=True)
def _machine(monkeypatch, settings):
    adapters = [Adapter(n, n, [IP(ip, 24, n) for ip in ips]) for n, ips in ADAPTERS.items()]
    monkeypatch.setattr("ifaddr.get_adapters", lambda: adapters)
    monkeypatch.setattr("socket.gethostname", lambda: "Cabin.lan")
    monkeypatch.setattr(network, "listening", None)
    settings.ALLOWED_HOSTS = ["localhost"]


def listening(host):
    network.listening = network.Listening(ip_address(host), 8000, host == "::")
    network.listening.allow_hosts()


def test_serving_a_network_prints_an_address_to_open(client, db):
    with runner.listen("0.0.0.0", 0) as listener:
        port = listener.getsockname()[1]
        assert runner.address(listener) == f"http://192.168.1.7:{port}"
        assert runner.directions(listener)[0] == f"or at http://172.17.0.1:{port}/"
    assert client.get("/healthz", headers={"Host": f"192.168.1.7:{port}"}).status_code == 200


@pytest.mark.parametrize(
    ("bound", "allowed"),
    [
        ("127.0.0.1", ""),
        ("192.168.1.7", "192.168.1.7 cabin cabin.lan cabin.local"),
        ("0.0.0.0", "192.168.1.7 172.17.0.1 cabin cabin.lan cabin.local"),
        ("::", "192.168.1.7 172.17.0.1 [fd00::7] cabin cabin.lan cabin.local"),
    ],
)
def test_only_the_machines_own_names_are_allowed(client, db, bound, allowed):
    listening(bound)
    tried = "192.168.1.7 172.17.0.1 [fd00::7] cabin cabin.lan cabin.local"
    tried += " far.example cabin.far.example other.local 192.168.1.8 0.0.0.0"
    served = [h for h in tried.split() if client.get("/healthz", HTTP_HOST=h).status_code == 200]
    assert served == allowed.split()


@pytest.mark.parametrize(
    ("bound", "url", "opened", "site", "warned"),
    [
        ("0.0.0.0", "https://books.example", "cabin", "https://books.example", False),
        ("0.0.0.0", "", "cabin.local:8000", "http://cabin.local:8000", False),
        ("0.0.0.0", "", "localhost:8000", "http://192.168.1.7:8000", False),
        ("127.0.0.1", "", "localhost:8000", "http://192.168.1.7:8000", True),
        ("127.0.0.1", "https://books.example", "books.example", "https://books.example", True),
    ],
)
def test_the_sheet_has_an_address_for_phones(
    client, line, settings, bound, url, opened, site, warned
):
    settings.PUBLIC_URL = url
    listening(bound)
    client.force_login(new_person("viewer", line, "viewer"))
    page = client.get("/lines/line/qr-codes/", headers={"Host": opened}).text
    for post in ("p1", "p2"):
        address = site + reverse("desk", args=["line", post])
        assert f"<code>{address}</code>" in page
        assert qr_code(address) in page
    assert ("listens on this computer only" in page) == warned


@pytest.mark.parametrize(
    ("bound", "host"), [("0.0.0.0", "192.168.1.7"), ("127.0.0.1", "localhost")]
)
def test_a_new_persons_link_works_at_once(client, line, bound, host):
    listening(bound)
    client.force_login(new_person("chief", line, "administrator"))
    details = {"username": "new", "roles": "viewer"}
    page = client.post("/lines/line/people/", details, headers={"Host": "localhost:8000"})
    assert page.context["link"].startswith(f"http://{host}:8000/join/")
    assert (qr_code(page.context["link"]) in page.text) == (host != "localhost")
