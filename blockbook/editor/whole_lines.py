"""Opens a line together with its timetable, from one file."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django.utils import timezone

from blockbook.db.transactions import writing
from blockbook.editor.conversion import id_from
from blockbook.journal.new_lines import open_line
from blockbook.lines.models import Line
from blockbook.timetables import importer, plan
from blockbook.timetables.readers.files import File
from interlock import Actor, read_layout


def timetable_for(
    description: Mapping[str, Any], files: Sequence[File], day: date | None
) -> importer.Draft:
    """Without a day, it is today on the line. Raises `Malformed`."""
    layout = read_layout(description)
    day = day or timezone.localdate(timezone=layout.zone)
    return importer.draft_of(layout, files, day, [file.name for file in files])


def open_with(description: Mapping[str, Any], draft: importer.Draft, actor: Actor) -> Line:
    """A line cannot be deleted, so both are stored or neither. Raises `LineExists`."""
    with writing():
        line = open_line({"id": id_from(description["name"], "line"), **description}, actor)
        plan.store(line, draft.day, draft.trains, draft.source)
    return line
