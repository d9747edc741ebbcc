"""Copies the keys and the checkpoint files between the data folder and a backup."""

import os
import re
import secrets
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext as _

from blockbook.backups.archive import File, Refused, damaged
from blockbook.service import environment

KEYS, CHECKPOINTS = "*-key", "checkpoints/*/*.json"
_OURS = re.compile(r"[\w-]+-key|checkpoints/[\w-]+/[\w.+-]+\.json")


def files() -> Iterator[File]:
    for pattern in (KEYS, CHECKPOINTS):
        for path in settings.DATA.glob(pattern):
            if _OURS.fullmatch(name := path.relative_to(settings.DATA).as_posix()):
                yield File(name, path.read_bytes())


def check(file: File) -> None:
    if not _OURS.fullmatch(file.path):
        raise damaged(_("“%(path)s” is no file of the data folder") % {"path": file.path})


def put(file: File, undo: ExitStack) -> None:
    """Nothing that is there gets lost: a key is set aside, and a checkpoint must be the same."""
    check(file)
    path = settings.DATA / file.path
    if path.exists():
        if path.read_bytes() == file.content:
            return
        if not path.match(KEYS):
            words = _("The data folder has another %(path)s. Restore into a new data folder.")
            raise Refused(words % {"path": file.path})
        aside = path.rename(path.with_name(f"{path.name}.replaced-{secrets.token_hex(4)}"))
        undo.callback(aside.replace, path)
    _make_folder(path.parent, undo)
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as out:
        undo.callback(path.unlink)
        out.write(file.content)
        out.flush()
        os.fsync(out.fileno())


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.exists():
        _make_folder(folder.parent, undo)
        folder.mkdir()
        undo.callback(folder.rmdir)


def keys_elsewhere() -> list[str]:
    """Says of each key in the environment that a backup lacks it."""
    names = ("BLOCKBOOK_SECRET_KEY", "BLOCKBOOK_SIGNING_KEY")
    words = _("%(name)s is not in the backup. Keep it as well.")
    return [words % {"name": name} for name in names if environment.text(name).strip()]
