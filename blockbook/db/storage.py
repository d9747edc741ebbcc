"""Sets up an installation's generated secrets and database settings."""

import os
import secrets
import sqlite3
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock

WORKER_THREADS = 8
ENTRY_THREADS = 2
STREAM_THREADS = 2
TCP_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 30_000,
}
"""By default, libpq waits for hours on a database whose machine has gone silent."""


def kept_secret(path: Path) -> str:
    """Reads a secret from a file, which is created on first use and only its owner can read."""
    with FileLock(path.with_name("secrets.lock")):
        if not path.exists() or not path.stat().st_size:
            with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(secrets.token_urlsafe(48).encode())
        return path.read_text(encoding="utf-8").strip()


def wal_is_safe(version: tuple[int, int, int]) -> bool:
    """Older versions have a rare race that can lose commits in write-ahead mode."""
    fixed_patch = {(3, 44): 6, (3, 50): 7}.get(version[:2])
    return version >= (3, 51, 3) or (fixed_patch is not None and version[2] >= fixed_patch)


def database(url: str, folder: Path) -> dict[str, Any]:
    """Returns settings for PostgreSQL at `url`, or for SQLite in `folder` if `url` is empty."""
    if url:
        if not url.startswith(("postgres://", "postgresql://")):
            raise ImproperlyConfigured("DATABASE_URL must start with postgresql://")
        from blockbook.db.pool import POOL_OPTIONS  # psycopg is slow to load

        config: dict[str, Any] = environ.Env.db_url_config(url)
        threads = WORKER_THREADS + ENTRY_THREADS + STREAM_THREADS
        pool = {"min_size": 1, "max_size": threads + 2, "timeout": 5}
        options = {**TCP_TIMEOUTS, **config.get("OPTIONS", {}), "pool": pool | POOL_OPTIONS}
        return config | {"OPTIONS": options, "CONN_HEALTH_CHECKS": True}
    # A persistent rollback journal syncs faster than one that must grow for each commit.
    mode = "WAL" if wal_is_safe(sqlite3.sqlite_version_info) else "PERSIST"
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "blockbook.sqlite3",
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # SQLite has no row locks, so a transaction takes the write lock at its start.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": f"PRAGMA journal_mode={mode}; PRAGMA synchronous=FULL; "
            "PRAGMA fullfsync=ON; "  # On macOS, a plain sync stops at the drive's cache.
            "PRAGMA journal_size_limit=4194304",
        },
    }
