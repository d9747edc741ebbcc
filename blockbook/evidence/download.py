"""Streams an export over HTTP. Each occupies a thread, so only a few may run at once."""

import threading
import weakref
from collections.abc import Iterator

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from blockbook.db.storage import WORKER_THREADS
from blockbook.evidence.export_file import export
from blockbook.lines.models import Line

MEDIA_TYPE = "application/jsonl"
AT_ONCE = WORKER_THREADS // 2
RETRY_SECONDS = 30
_slots = threading.BoundedSemaphore(AT_ONCE)


class Busy(Exception):
    def __init__(self) -> None:
        cause = _("%(count)d exports are being downloaded already. Try again when one has ended.")
        super().__init__(cause % {"count": AT_ONCE})


class _Download:
    """Frees its slot when Django closes it, which a generator that never started would not do."""

    def __init__(self, runs: Iterator[str]) -> None:
        if not _slots.acquire(blocking=False):
            raise Busy
        self.runs = runs
        self.close = weakref.finalize(self, _slots.release)

    def __iter__(self) -> Iterator[bytes]:
        for run in self.runs:
            yield run.encode()


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": content_disposition_header(True, name) or ""}


def download(line: Line) -> StreamingHttpResponse:
    """Raises `Busy`."""
    headers = attachment(f"{line.pk}-{line.seq}.jsonl") | {"Cache-Control": "no-store"}
    return StreamingHttpResponse(_Download(export(line)), content_type=MEDIA_TYPE, headers=headers)
