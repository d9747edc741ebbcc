"""What was handed in, with its zips opened."""

import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from itertools import islice
from pathlib import Path, PurePosixPath
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from blockbook.timetables.readers import limits
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

Upload = tuple[str, bytes]
_DAMAGE = (BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError, OverflowError)
_DAMAGED = _("This file is damaged, or locked with a password.")
TOO_MANY = _("There are more than {most} files.")


@dataclass(frozen=True)
class File:
    path: PurePosixPath
    size: int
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


def _unzipped(files: Sequence[File]) -> list[File]:
    """A workbook is a zip too, and stays whole."""
    found = []
    for file in files:
        # A table of an unzipped feed can be large, and is read when its turn comes.
        raw = b"" if file.path.suffix.lower() == ".txt" else file.read()
        archive = opened(file.name, raw) if is_zip(raw) else None
        if archive is None or {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            found.append(file)
            continue
        found += _wanted(
            File(file.path / _path(info.filename), info.file_size, partial(member, archive, info))
            for info in archive.infolist()
            if info.filename[-1:] not in "/\\"
        )
    return _wanted(found)


def _wanted(files: Iterable[File]) -> list[File]:
    # Shapes are the bulk of many feeds, and are never read.
    kept = [file for file in files if not _is_litter(file.path) and file.name != "shapes.txt"]
    limits.at_most(len(kept), limits.FILES, TOO_MANY)
    limits.check_unpacked(sum(file.size for file in kept), limits.FEED_UNPACKED)
    return kept


def unpacked(uploads: Sequence[Upload]) -> list[File]:
    limits.check_upload(sum(len(raw) for _name, raw in uploads))
    return _unzipped(_wanted(File(_path(n), len(raw), partial(bytes, raw)) for n, raw in uploads))


def on_disk(paths: Sequence[Path]) -> list[File]:
    """Files, and what is in folders. Raises `OSError`."""
    inside = (one for path in paths for one in (path.rglob("*") if path.is_dir() else [path]))
    found = sorted(islice((path for path in inside if not path.is_dir()), limits.FILES + 1))
    limits.at_most(len(found), limits.FILES, TOO_MANY)
    files = (File(_path(str(path)), path.stat().st_size, path.read_bytes) for path in found)
    return _unzipped(_wanted(files))
