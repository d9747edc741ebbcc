"""What was handed in, with its zips opened."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from blockbook.timetables import limits
from interlock import Malformed
from interlock.words import gettext_noop as _
from interlock.words import say

Upload = tuple[str, bytes]
_DAMAGE = (BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError, OverflowError)
_DAMAGED = _("This file is damaged, or locked with a password.")
TOO_MANY = _("There are more than {most} files.")


@dataclass(frozen=True)
class File:
    path: PurePosixPath
    read: Callable[[], bytes]

    @property
    def name(self) -> str:
        return "".join(filter(str.isprintable, self.path.name))[-80:]


def is_zip(raw: bytes) -> bool:
    return raw.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def opened(name: str, raw: bytes) -> ZipFile:
    # Counted in the bytes, because opening a zip already makes an object for each file.
    limits.at_most(raw.count(b"PK\x01\x02"), limits.FILES, TOO_MANY, name)
    try:
        archive = ZipFile(BytesIO(raw))
    except _DAMAGE:
        raise Malformed(name, say(_DAMAGED)) from None
    # The other methods are unpacked without regard to the size that was asked for.
    if any(info.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for info in archive.infolist()):
        raise Malformed(name, say(_("This zip is packed in an unusual way. Zip it with Deflate.")))
    return archive


def member(archive: ZipFile, info: ZipInfo) -> bytes:
    """Never more than the size that the zip states, which is what the limits go by."""
    try:
        with archive.open(info) as packed:
            return packed.read(info.file_size + 1)
    except _DAMAGE:
        raise Malformed(info.filename[-80:], say(_DAMAGED)) from None


def _is_litter(path: PurePosixPath) -> bool:
    hidden = path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")
    return hidden or "__MACOSX" in path.parts


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def unpacked(uploads: Sequence[Upload]) -> list[File]:
    """A workbook is a zip too, and stays whole."""
    limits.check_upload(sum(len(raw) for _name, raw in uploads))
    files, size = [], 0
    for name, raw in uploads:
        file = File(_path(name), partial(bytes, raw))
        archive = opened(file.name, raw) if is_zip(raw) else None
        if archive is None or {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            files.append(file)
            continue
        inside = [info for info in archive.infolist() if info.filename[-1:] not in "/\\"]
        # Shapes are the bulk of many feeds, and are never read.
        size += sum(info.file_size for info in inside if _path(info.filename).name != "shapes.txt")
        limits.check_unpacked(size, limits.FEED_UNPACKED, file.name)
        files += [
            File(file.path / _path(info.filename), partial(member, archive, info))
            for info in inside
            if _path(info.filename).name != "shapes.txt"
        ]
    limits.at_most(len(files), limits.FILES, TOO_MANY)
    return [file for file in files if not _is_litter(file.path)]
