"""Reads the origins whose pages may call the API."""

import re

from django.core.exceptions import ImproperlyConfigured

_ORIGIN = re.compile(r"(https?)://([a-z0-9_.-]+|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?/?")
_USUAL_PORTS = {"http": "80", "https": "443"}


def allowed(origins: str) -> frozenset[str]:
    """Spells each as a browser does, because any other spelling would silently match nothing."""
    found = set()
    for word in origins.replace(",", " ").split():
        if not (match := _ORIGIN.fullmatch(word.lower())):
            raise ImproperlyConfigured(
                f"BLOCKBOOK_CORS_ORIGINS: {word!r} is not an origin. Give a scheme, a host in "
                "ASCII and any port, with no path or wildcard, as in https://panel.example.org"
            )
        scheme, host, port = match.groups()
        found.add(
            f"{scheme}://{host}" + ("" if port in (None, _USUAL_PORTS[scheme]) else f":{port}")
        )
    return frozenset(found)
