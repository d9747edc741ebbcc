"""Makes one REDIS_URL mean the same to redis-py and to Celery, which each have their own form."""

from urllib.parse import parse_qsl, quote, urlencode

from django.core.exceptions import ImproperlyConfigured


def _parts(url: str) -> tuple[str, str, dict[str, str]]:
    scheme, _, rest = url.partition("://")
    place, _, query = rest.partition("?")
    return scheme.lower(), place, dict(parse_qsl(query))


def _joined(scheme: str, place: str, options: dict[str, str]) -> str:
    return f"{scheme}://{place}?{urlencode(options)}".removesuffix("?")


def for_redis(url: str) -> str:
    if url and "://" not in url:
        raise ImproperlyConfigured("REDIS_URL must start with redis://, rediss:// or unix://")
    scheme, place, options = _parts(url)
    if scheme == "redis+socket":
        if "virtual_host" in options:
            options["db"] = options.pop("virtual_host")
        return _joined("unix", place, options)
    if scheme == "rediss":
        # Celery checks no certificate unless it is told to, nor when this option is misspelt.
        check = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        if check not in ("required", "optional", "none"):
            raise ImproperlyConfigured("REDIS_URL: ssl_cert_reqs is required, optional or none")
        options["ssl_cert_reqs"] = check
        options.setdefault("ssl_check_hostname", "false" if check == "none" else "true")
        return _joined(scheme, place, options)
    return url


def for_celery(url: str) -> str:
    scheme, place, options = _parts(url := for_redis(url))
    if scheme != "unix":
        return url
    if "db" in options:
        options["virtual_host"] = options.pop("db")
    user, password = (quote(options.pop(name, ""), safe="") for name in ("username", "password"))
    if password and place.startswith("/"):
        place = f"{user}:{password}@{place}"
    return _joined("redis+socket", place, options)
