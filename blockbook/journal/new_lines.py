"""Creates a line, and writes the title page of its journal."""

import json
from collections.abc import Mapping
from datetime import UTC

from django.db import IntegrityError
from django.utils import timezone
from django.utils.text import slugify

from blockbook.db.transactions import writing
from blockbook.journal import state
from blockbook.journal.models import Entry
from blockbook.journal.record import NO_HASH, OPEN_LINE, Record
from blockbook.journal.writer import append
from blockbook.lines.models import Line
from interlock import Actor, Event, Malformed, Operation, Role, read_layout
from interlock.engine.description import ID
from interlock.model.fields import blank
from interlock.model.words import gettext_noop as _
from interlock.model.words import say


class LineExists(Exception):
    def __init__(self, line_id: str) -> None:
        self.cause = say(_("There is already a line with the id “{id}”."), id=line_id)


def open_line(description: object, actor: Actor) -> Line:
    """Raises `Malformed` for a wrong description. Without an `id`, the name gives one."""
    layout = read_layout(description)
    assert isinstance(description, Mapping)
    given = description.get("id")
    line_id = slugify(layout.name.replace("–", "-"))[:64] if blank(given) else ID.read(given)
    if not line_id:
        raise Malformed("id", say(_("This is required.")))
    whole = {**description, "id": line_id}

    now = timezone.now().astimezone(UTC)
    operation = Operation(OPEN_LINE, "", "", now, now, fields={"description": whole}, actor=actor)
    event = Event(operation, say(_("The book of {line} is opened."), line=layout.name or line_id))
    title_page = Entry.of(Record(line_id, 0, NO_HASH, now, Role.ADMINISTRATOR, event), layout.zone)
    with writing():
        try:
            line = Line.objects.create(id=line_id, description=json.dumps(whole))
        except IntegrityError:
            raise LineExists(line_id) from None
        append(line, [title_page], state.Snapshot.opening(layout, title_page))
    return line
