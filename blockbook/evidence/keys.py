"""The installation's Ed25519 key. It is never in the database."""

import hashlib

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from blockbook.db.storage import kept_secret


def signing_key() -> Ed25519PrivateKey:
    secret = settings.SIGNING_KEY or kept_secret(settings.DATA / "signing-key")
    return Ed25519PrivateKey.from_private_bytes(hashlib.sha256(secret.encode()).digest())


def own_public_key() -> str:
    return signing_key().public_key().public_bytes_raw().hex()


def fingerprint(public_key: str) -> str:
    """Returns a digest of the key that is short enough to read out over the telephone."""
    return hashlib.sha256(bytes.fromhex(public_key)).digest()[:16].hex(" ", 2)
