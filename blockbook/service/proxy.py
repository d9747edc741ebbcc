"""Builds the settings for running behind a TLS proxy."""

from ipaddress import ip_network
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

LOOPBACK = "127.0.0.1 ::1"
YEAR = 365 * 24 * 60 * 60


def trusted(networks: str) -> list[str]:
    """Parses the trusted proxies here, because uvicorn would silently skip a misspelt one."""
    found = []
    for word in networks.replace(",", " ").split():
        try:
            network = ip_network(word)
        except ValueError as error:
            raise ImproperlyConfigured(f"BLOCKBOOK_PROXIES: {error}") from None
        found.append(str(network))
        if network.version == 4:
            # A dual-stack server sees an IPv4 address in this form.
            found.append(f"::ffff:{network.network_address}/{96 + network.prefixlen}")
    return found


def tls_settings(public_url: str) -> dict[str, Any]:
    """Leaves out SECURE_PROXY_SSL_HEADER, which Django would trust from anybody: see `trusted`."""
    host = urlsplit(public_url).netloc
    return {
        "SECURE_SSL_REDIRECT": True,
        "SECURE_SSL_HOST": host,
        # Probes reach each server directly, without the proxy.
        "SECURE_REDIRECT_EXEMPT": [r"^(healthz|readyz|metrics)$"],
        "SECURE_HSTS_SECONDS": YEAR,
        "SECURE_HSTS_INCLUDE_SUBDOMAINS": True,
        "SECURE_HSTS_PRELOAD": True,
        "SESSION_COOKIE_SECURE": True,
        "CSRF_COOKIE_SECURE": True,
        "LANGUAGE_COOKIE_SECURE": True,
        "CSRF_TRUSTED_ORIGINS": [f"https://{host}"],
    }
