"""Encrypts endpoints' secrets with keys that are not in the database.

A secret is sealed twice, with the signing key and with the secret key, so either may be changed.
The signing key matters in a restore: it is read when it is needed, whereas the process still has
the secret key that it started with.
"""

import base64
from contextlib import suppress

from cryptography.fernet import Fernet, InvalidToken
from django.conf import settings
from django.utils.crypto import salted_hmac

from blockbook.evidence.keys import signing_key

PURPOSE = "blockbook.webhooks.sealing"


class WrongKeys(Exception):
    """This server has neither of the keys that sealed the secret."""


def seal(secret: str) -> str:
    return " ".join(cipher.encrypt(secret.encode()).decode() for cipher in _ciphers())


def unseal(sealed: str) -> str:
    if not (opened := _opened(sealed)):
        raise WrongKeys
    return opened[0]


def renewed(sealed: str) -> str:
    """Seals it afresh if one key has changed, so that the other may change later."""
    opened = _opened(sealed)
    return seal(opened[0]) if len(opened) == 1 else sealed


def _opened(sealed: str) -> list[str]:
    opened = []
    for cipher, copy in zip(_ciphers(), sealed.split(), strict=False):
        with suppress(InvalidToken):
            opened.append(cipher.decrypt(copy.encode()).decode())
    return opened


def _ciphers() -> list[Fernet]:
    keys = signing_key().private_bytes_raw(), settings.SECRET_KEY
    derived = (salted_hmac(PURPOSE, "", key, algorithm="sha256").digest() for key in keys)
    return [Fernet(base64.urlsafe_b64encode(key)) for key in derived]
