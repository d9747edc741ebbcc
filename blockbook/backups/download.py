"""Makes a backup for a browser. It is finished on disk first, so a failure is never half a file."""

import io
import threading
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.backups.archive import Refused
from blockbook.backups.backup import back_up

_one_at_a_time = threading.Lock()


class _Download(io.FileIO):
    """Removes the file when Django closes it, whether or not the browser took all of it."""

    def __init__(self, path: Path, afterwards: ExitStack) -> None:
        self.afterwards = afterwards
        super().__init__(path)

    def close(self) -> None:
        with self.afterwards:
            super().close()


def download() -> FileResponse:
    """Raises `Refused`, `OSError` or `DatabaseError`."""
    if not _one_at_a_time.acquire(blocking=False):
        raise Refused(_("A backup is being downloaded already. Try again when it has ended."))
    with ExitStack() as afterwards:
        afterwards.callback(_one_at_a_time.release)
        # The system's temporary folder may be in memory, and is no place for the keys.
        folder = TemporaryDirectory(prefix=".snapshot-", dir=settings.DATA)
        path = Path(afterwards.enter_context(folder)) / "backup.gz"
        back_up(path)
        file = _Download(path, afterwards.pop_all())
    name = f"blockbook-{timezone.now():%Y-%m-%d-%H%M}Z.gz"
    response = FileResponse(file, as_attachment=True, filename=name)
    response.block_size = 256 * 1024
    return response
