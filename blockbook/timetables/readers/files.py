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
_ZIP_ERRORS = (BadZipFile, zlib.error, EOFError, ValueError, OSError, RuntimeError, OverflowError)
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


def open_zip(name: str, raw: bytes) -> ZipFile:
    # Count the files in the raw bytes, because ZipFile allocates an object for each on opening.
    limits.at_most(raw.count(b"PK\x01\x02"), limits.FILES, TOO_MANY, name)
    try:
        archive = ZipFile(BytesIO(raw))
    except _ZIP_ERRORS:
        raise Malformed(name, say(_DAMAGED)) from None
    # zipfile ignores the requested size when it decompresses the other methods.
    if any(info.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for info in archive.infolist()):
        raise Malformed(name, say(_("This zip is packed in an unusual way. Zip it with Deflate.")))
    return archive


def read_member(archive: ZipFile, info: ZipInfo) -> bytes:
    """Reads no more than the size that the zip declares, since the limits rely on that size."""
    try:
        with archive.open(info) as packed:
            return packed.read(info.file_size + 1)
    except _ZIP_ERRORS:
        raise Malformed(info.filename[-80:], say(_DAMAGED)) from None


def _is_system_file(path: PurePosixPath) -> bool:
    hidden = path.name.startswith((".", "~$")) or path.name.lower() in ("thumbs.db", "desktop.ini")
    return hidden or "__MACOSX" in path.parts


def _path(name: str) -> PurePosixPath:
    return PurePosixPath(name.replace("\\", "/"))


def _unzipped(files: Sequence[File]) -> list[File]:
    """Replaces each zip by its members, except workbooks, which are zips too."""
    found = []
    for file in files:
        # A table of an unzipped feed can be large, so it is read only when needed.
        raw = b"" if file.path.suffix.lower() == ".txt" else file.read()
        archive = open_zip(file.name, raw) if is_zip(raw) else None
        if archive is None or {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
            found.append(file)
            continue
        found += _wanted(
            File(
                file.path / _path(info.filename),
                info.file_size,
                partial(read_member, archive, info),
            )
            for info in archive.infolist()
            if info.filename[-1:] not in "/\\"
        )
    return _wanted(found)


def _wanted(files: Iterable[File]) -> list[File]:
    # Shapes are the bulk of many feeds, and are never read.
    kept = [file for file in files if not _is_system_file(file.path) and file.name != "shapes.txt"]
    limits.at_most(len(kept), limits.FILES, TOO_MANY)
    limits.check_unpacked(sum(file.size for file in kept), limits.FEED_UNPACKED)
    return kept


def unpacked(uploads: Sequence[Upload]) -> list[File]:
    limits.check_upload(sum(len(raw) for _name, raw in uploads))
    return _unzipped(_wanted(File(_path(n), len(raw), partial(bytes, raw)) for n, raw in uploads))


def on_disk(paths: Sequence[Path]) -> list[File]:
    """Lists the given files and the contents of the given folders. Raises `OSError`."""
    inside = (one for path in paths for one in (path.rglob("*") if path.is_dir() else [path]))
    found = sorted(islice((path for path in inside if not path.is_dir()), limits.FILES + 1))
    limits.at_most(len(found), limits.FILES, TOO_MANY)
    files = (File(_path(str(path)), path.stat().st_size, path.read_bytes) for path in found)
    return _unzipped(_wanted(files))
