"""The backup file: JSON Lines in gzip, between a header and a checksum."""

import gzip
import hashlib
import os
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec
from django.utils.translation import gettext as _

VERSION = 1
MOST_MEGABYTES = 128
"""This limits one line of the file, which holds one row or one file."""
_OPENING = b'{"format":"blockbook-backup",'


class Refused(Exception):
    """The text says why no backup was made, or none was restored."""


class Header(msgspec.Struct, tag_field="format", tag="blockbook-backup"):
    version: int
    made: datetime
    migrations: list[tuple[str, str]]


class Version(msgspec.Struct):
    """Holds the one field that the header of any later format is sure to have."""

    version: int


class File(msgspec.Struct, tag="file"):
    path: str
    content: bytes


class Table(msgspec.Struct, tag="table"):
    model: str
    columns: list[str]


class End(msgspec.Struct, tag="end"):
    sha256: str


Row = list[Any]
Part = File | Table | Row
_decode = msgspec.json.Decoder(File | Table | End | Row).decode


def damaged(detail: object) -> Refused:
    return Refused(_("The backup is damaged: %(detail)s") % {"detail": detail})


def _is_a_backup(path: Path) -> bool:
    try:
        with gzip.open(path) as file:
            return file.read(len(_OPENING)) == _OPENING
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return False


@contextmanager
def writing(path: Path) -> Iterator[Callable[[Header | Part], None]]:
    """The file appears, or replaces an earlier backup, only once all of it is on the disk."""
    if path.exists() and not (path.is_file() and _is_a_backup(path)):
        raise Refused(_("This exists and is no backup, so it is not replaced."))
    checksum = hashlib.sha256()
    # mkstemp makes a file that only its owner can read.
    descriptor, draft = tempfile.mkstemp(".part", ".backup-", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as file:
            with gzip.GzipFile("", "wb", 3, file) as packed:

                def write(part: Header | Part | End) -> None:
                    line = msgspec.json.encode(part) + b"\n"
                    if len(line) > MOST_MEGABYTES * 2**20:
                        raise _too_long()
                    checksum.update(line)
                    packed.write(line)

                yield write
                write(End(checksum.hexdigest()))
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _too_long() -> Refused:
    words = _("A row or file in a backup is at most %(size)d MB.")
    return Refused(words % {"size": MOST_MEGABYTES})


def _lines(path: Path) -> Iterator[bytes]:
    most = MOST_MEGABYTES * 2**20
    try:
        with gzip.open(path) as file:
            while line := file.readline(most + 1):
                if len(line) > most:
                    raise _too_long()
                yield line
    except EOFError:
        raise _truncated() from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise damaged(error) from None


def _truncated() -> Refused:
    return Refused(_("The backup is cut short."))


def header_of(path: Path) -> Header:
    if not _is_a_backup(path):
        raise Refused(_("This is not a Blockbook backup, or its beginning is damaged."))
    line = next(_lines(path))
    try:
        if (version := msgspec.json.decode(line, type=Version).version) != VERSION:
            words = _("The backup has format %(version)d. Restore it with a later release.")
            raise Refused(words % {"version": version})
        return msgspec.json.decode(line, type=Header)
    except (ValueError, RecursionError, msgspec.DecodeError) as error:
        raise damaged(error) from None


def parts_of(path: Path) -> Iterator[Part]:
    """Yields what follows the header. The checksum is only verified at the end."""
    lines = _lines(path)
    checksum = hashlib.sha256(next(lines, b""))
    for line in lines:
        try:
            part = _decode(line)
        except (ValueError, RecursionError, msgspec.DecodeError) as error:
            raise damaged(error) from None
        if isinstance(part, End):
            if part.sha256 != checksum.hexdigest() or next(lines, None):
                raise damaged(_("its content does not match its checksum"))
            return
        checksum.update(line)
        yield part
    raise _truncated()
