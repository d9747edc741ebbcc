import ssl
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from django.utils import timezone

from blockbook.webhooks import client
from blockbook.webhooks.endpoints import add_endpoint
from tests.railway import work
from tests.webhooks.conftest import send


@pytest.fixture
def certificate(tmp_path):
    key, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    name = x509.Name.from_rfc4514_string("CN=hook.test")
    made = (
        x509.CertificateBuilder(
            name, name, key.public_key(), 1, now - timedelta(days=1), now + timedelta(days=1)
        )
        .add_extension(x509.SubjectAlternativeName([x509.DNSName("hook.test")]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    path = tmp_path / "hook.pem"
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
    path.write_bytes(made.public_bytes(pem) + private)
    client.tls.cache_clear()
    yield path
    client.tls.cache_clear()


@pytest.mark.parametrize(
    ("host", "trusted", "outcome"),
    [
        ("hook.test", True, "delivered"),
        ("other.test", True, "unreachable"),
        ("hook.test", False, "unreachable"),
    ],
)
def test_the_certificate_is_checked_against_the_name(
    line, listen, network, certificate, monkeypatch, host, trusted, outcome
):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    if trusted:
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    receiver = listen(tls=context)
    network.names[host] = ["127.0.0.1"]
    endpoint = add_endpoint(line, f"https://{host}:{receiver.port}/")
    work(line, "p1", "remark", text="Fog.")
    send()
    attempt = endpoint.attempts.get()
    assert attempt.outcome == outcome
    if outcome == "delivered":
        assert receiver.received[0][0]["host"] == f"{host}:{receiver.port}"
    else:
        assert "certificate verify failed" in attempt.detail
