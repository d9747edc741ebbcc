"""Makes a checkpoint for each day and each hand-over.

The journal itself shows which are due, so an entry does no extra work and a crash loses nothing.
Several runs may overlap: an occasion has one row, and its file is the same whoever writes it.
"""

import os
import secrets
import shutil
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone

from blockbook.background.jobs import for_each
from blockbook.db.transactions import writing
from blockbook.evidence.checkpoint import DAILY, HAND_OVER, Checkpoint
from blockbook.evidence.models import Bookmark, StoredCheckpoint
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line

HAND_OVERS = ("sign_on", "sign_off", "relieve")
STRETCH = 5000
"""One query searches this many entries."""
MOST_STRETCHES, MOST_FILES = 20, 200
"""These limit one line's share of a run, so that a long backlog does not delay other jobs."""


def folder() -> Path:
    return Path(settings.DATA) / "checkpoints"


def make_due_checkpoints(line: Line) -> None:
    searched = Bookmark.objects.filter(line=line).values_list("seq", flat=True).first()
    _at_hand_overs(line, searched or 0)
    if not (line.archived_at and line.checkpoints.filter(seq=line.seq).exists()):
        _for_today(line)
    for_each(line.checkpoints.filter(filed=False)[:MOST_FILES], "Writing the file", _write_file)


def _row(line: Line, occasion: str, seq: int, head: str, reason: str) -> StoredCheckpoint:
    text = Checkpoint.signed(line.pk, seq, head, reason).text()
    return StoredCheckpoint(line=line, occasion=occasion, seq=seq, text=text)


def _at_hand_overs(line: Line, searched: int) -> None:
    for start in range(searched, line.seq, STRETCH)[:MOST_STRETCHES]:
        end = min(start + STRETCH, line.seq)
        found = line.entries.filter(
            seq__gt=start, seq__lte=end, op__in=HAND_OVERS, outcome=ACCEPTED
        ).order_by("seq")
        rows = [_row(line, f"entry {e.seq}", e.seq, e.hash, HAND_OVER) for e in found]
        with writing():
            # The bookmark's lock makes ids follow commit order, which paging by id relies on.
            bookmark = _locked_bookmark(line)
            StoredCheckpoint.objects.bulk_create(rows, ignore_conflicts=True)
            bookmark.seq = max(bookmark.seq, end)
            bookmark.save()


def _for_today(line: Line) -> None:
    # The day is the server's, because a training line's clock can be set to any date.
    today = timezone.now().astimezone(line.layout.zone).date().isoformat()
    if not line.checkpoints.filter(occasion=today).exists():
        row = _row(line, today, line.seq, line.head, DAILY)
        with writing():
            _locked_bookmark(line)
            StoredCheckpoint.objects.bulk_create([row], ignore_conflicts=True)


def _locked_bookmark(line: Line) -> Bookmark:
    return Bookmark.objects.select_for_update().get_or_create(line=line)[0]


def file_of(stored: StoredCheckpoint) -> Path:
    return folder() / stored.line_id / Path(stored.checkpoint.file_name).name


def _write_file(stored: StoredCheckpoint) -> None:
    path = file_of(stored)
    # An existing file is kept, because it is the evidence against a row that has been changed.
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{secrets.token_hex(8)}.part")
        try:
            with draft.open("wb") as file:
                file.write(stored.text.encode())
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    with writing():
        if not StoredCheckpoint.objects.filter(pk=stored.pk).update(filed=True):
            path.unlink(missing_ok=True)  # The line was deleted meanwhile.


def remove_files(instance: Line, **kwargs: Any) -> None:
    """A deleted line's checkpoints would bear witness against the next line with its id.

    They go before the commit, because after it a crash could leave them behind.
    """
    if (its_own := folder() / instance.pk).exists():
        shutil.rmtree(its_own)
