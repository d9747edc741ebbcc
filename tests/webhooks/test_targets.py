"""The guard. The `network` fixture sees to it that nothing here is looked up or connected to."""

import pytest
from django.apps import apps
from django.core.exceptions import ImproperlyConfigured

from blockbook.webhooks.endpoints import add_endpoint
from blockbook.webhooks.targets import BadTarget, ForbiddenAddress, Target
from tests.railway import work
from tests.webhooks.conftest import send

PUBLIC = "93.184.216.34"
URL = "https://hook.test/in"


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1"),
        *("100.64.0.1", "192.0.0.100", "198.18.0.1", "224.0.0.1", "255.255.255.255"),
        *("::", "::1", "fe80::1", "fe80::1%1", "fc00::1", "fec0::1", "ff0e::1", "::10.0.0.1"),
        *("::ffff:10.0.0.1", "64:ff9b::10.0.0.1", "64:ff9b:1::1", "2002:a00:1::", "2001::1"),
    ],
)
def test_one_address_that_is_not_public_refuses_the_host(network, address):
    network.names["hook.test"] = [PUBLIC, address]
    with pytest.raises(ForbiddenAddress, match="BLOCKBOOK_WEBHOOK_NETWORKS"):
        Target.of(URL).addresses()


@pytest.mark.parametrize("address", [PUBLIC, "2606:2800::1", f"64:ff9b::{PUBLIC}", "10.1.2.3"])
def test_public_addresses_and_allowed_networks_pass(network, settings, address):
    settings.BLOCKBOOK_WEBHOOK_NETWORKS = ["fd00::/8", "10.1.0.0/16"]
    network.names["hook.test"] = [address]
    assert Target.of(URL).addresses() == [address]
    with pytest.raises(ForbiddenAddress):
        Target.of("http://10.2.0.1/").addresses()


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("ftp://hook.test/", "must start with"),
        ("https:///in", "name a host"),
        ("https://a:b@hook.test/", "user name"),
        ("https://hook.test:99999/", "port"),
        ("https://hook.test:0/", "port"),
        ("https://[::1/", "host or port"),
        ("https://hook.test/\r\nX: y", "ASCII"),
        ("https://hook.test/" + "a" * 500, "at most 500"),
        ("https://nowhere.test/", "cannot be found"),
    ],
)
def test_a_bad_url_is_refused_with_its_cause(url, cause):
    with pytest.raises(BadTarget, match=cause):
        Target.of(url).addresses()


def test_a_name_that_turns_private_later_is_not_connected_to(line, network):
    network.names["hook.test"] = [PUBLIC]
    endpoint = add_endpoint(line, URL)
    network.names["hook.test"] = ["10.0.0.1"]
    work(line, "p1", "remark", text="Fog.")
    send()
    assert endpoint.attempts.get().outcome == "forbidden_address"
    assert network.dialled == []


def test_a_send_looks_up_once_and_tries_the_addresses_that_it_checked(line, network):
    network.names["hook.test"] = ["2606:2800::1", PUBLIC]
    endpoint = add_endpoint(line, URL)
    network.looked_up.clear()
    work(line, "p1", "remark", text="Fog.")
    send()
    assert network.looked_up == ["hook.test"]
    assert network.dialled == [("2606:2800::1", 443), (PUBLIC, 443)]
    assert endpoint.attempts.get().detail == "Connection refused"


def test_a_mistyped_network_stops_the_start(settings):
    settings.BLOCKBOOK_WEBHOOK_NETWORKS = ["10.0.0/8"]
    with pytest.raises(ImproperlyConfigured, match=r"10\.0\.0/8"):
        apps.get_app_config("webhooks").ready()
