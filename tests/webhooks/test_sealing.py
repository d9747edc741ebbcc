import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from standardwebhooks import Webhook

from blockbook.webhooks.endpoints import add_endpoint
from blockbook.webhooks.models import Endpoint
from tests.webhooks.conftest import send
from tests.webhooks.test_delivery import remarks, seqs, waited


def stored():
    with connection.cursor() as cursor:
        cursor.execute("SELECT * FROM webhooks_endpoint")
        return str(cursor.fetchall())


@pytest.mark.parametrize("order", [("SECRET_KEY", "SIGNING_KEY"), ("SIGNING_KEY", "SECRET_KEY")])
def test_the_keys_may_change_one_at_a_time(line, listen, settings, order):
    receiver = listen()
    secret = add_endpoint(line, receiver.url).secret
    for key in order:
        setattr(settings, key, f"another {key}")
        remarks(line)
        send()
    assert [Webhook(secret).verify(b, h)["data"]["seq"] for h, b in receiver.received] == [1, 2]
    assert secret.removeprefix("whsec_") not in stored()


def test_a_server_with_neither_key_says_so_and_loses_nothing(line, listen, settings, caplog):
    receiver, keys = listen(), (settings.SECRET_KEY, settings.SIGNING_KEY)
    endpoint = add_endpoint(line, receiver.url)
    remarks(line)
    settings.SECRET_KEY = settings.SIGNING_KEY = "another"
    send()
    assert (endpoint.attempts.get().outcome, receiver.received) == ("wrong_keys", [])
    assert "cannot open its secret" in caplog.text
    settings.SECRET_KEY, settings.SIGNING_KEY = keys
    waited(endpoint)
    send()
    assert seqs(receiver) == [1]


@pytest.mark.slow
@pytest.mark.usefixtures("committing")
def test_the_migration_seals_what_was_in_the_clear(line, listen, settings):
    secret = add_endpoint(line, listen().url).secret
    try:
        call_command("migrate", "webhooks", "0002", verbosity=0)
        assert secret in stored()
    finally:
        call_command("migrate", verbosity=0)
    assert secret not in stored()
    settings.SECRET_KEY = "the one that a restore has put in the data folder"
    assert Endpoint.objects.get().secret == secret


@pytest.mark.slow
@pytest.mark.skipif(connection.vendor != "postgresql", reason="needs PostgreSQL")
@pytest.mark.usefixtures("committing")
def test_the_migration_does_not_seal_with_the_keys_of_a_stray_folder(
    line, listen, settings, tmp_path
):
    secret, own = add_endpoint(line, listen().url).secret, settings.DATA
    line.checkpoints.create(occasion="a day", seq=0, text="{}")
    try:
        call_command("migrate", "webhooks", "0002", verbosity=0)
        settings.DATA, settings.SIGNING_KEY = tmp_path, ""
        with pytest.raises(CommandError, match="BLOCKBOOK_DATA"):
            call_command("migrate", verbosity=0)
        assert secret in stored()
    finally:
        settings.DATA, settings.SIGNING_KEY = own, "the service's"
        call_command("migrate", verbosity=0)
