"""Lets only the person who started the server create the first administrator.

`serve` prints a code in its own terminal, and the set-up page asks for it.
"""

from django.utils.crypto import constant_time_compare, salted_hmac

from blockbook.people.models import Person

SALT = "blockbook.people.first_start"
"""A code that was printed stays valid only while this text stays the same."""


def is_first_start() -> bool:
    return not Person.objects.filter(is_admin=True).exists()


def setup_code() -> str:
    """Derives the code from the secret key, so that all servers of an installation agree on it."""
    digits = salted_hmac(SALT, "code", algorithm="sha256").hexdigest()[:20]
    return "-".join(digits[start : start + 5] for start in range(0, 20, 5))


def is_setup_code(code: str) -> bool:
    return constant_time_compare(
        "".join(filter(str.isalnum, code.lower())), setup_code().replace("-", "")
    )
