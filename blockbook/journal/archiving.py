"""Archives a line, and brings it back. Neither is an entry, so the journal stays as it was."""

from django.dispatch import Signal
from django.utils import timezone

from blockbook.journal.deactivation import relieve_everywhere
from blockbook.journal.line_changes import NotAtRest
from blockbook.journal.locks import locked
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import touch
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.people.rights import Rights
from interlock import Phrase
from interlock.engine.alterations import traffic_on, unrest_on

archived = Signal()
"""`archive` sends this with the `line`, which is still locked."""


def obstacles(line: Line) -> list[Phrase]:
    """A real train must be reported out, and a real stop lifted, while entries are still taken."""
    if line.layout.training:
        return []
    layout, state = line.layout, snapshot_of(line).state
    return [cause for section in layout.sections for cause in traffic_on(layout, state, section)]


def unfinished(line: Line) -> list[Phrase]:
    """Returns what would be left as it is."""
    layout, state = line.layout, snapshot_of(line).state
    return [cause for section in layout.sections for cause in unrest_on(layout, state, section)]


def archive(line_id: str, rights: Rights) -> None:
    """Raises `PermissionDenied` or `NotAtRest`."""
    rights.require_administrator()
    with locked(line_id, even_archived=True) as line:
        if line.archived_at:
            return
        if causes := obstacles(line):
            raise NotAtRest(causes[0])
        line.archived_at = timezone.now()
        if line.clock_showed:
            line.clock_showed, line.clock_set_at = line_clock(line), line.archived_at
            line.clock_paused = True
        line.save()
        archived.send(Line, line=line)
        touch(line)


def bring_back(line_id: str, rights: Rights) -> None:
    rights.require_administrator()
    with locked(line_id, even_archived=True) as line:
        line.archived_at = None
        line.save(update_fields=["archived_at"])
        touch(line)
    # Whoever was deactivated meanwhile could not be relieved, because that takes an entry.
    on_duty = {post.on_duty.id for post in snapshot_of(line).state.posts.values() if post.on_duty}
    for person in Person.objects.filter(is_active=False):
        if person.actor.id in on_duty:
            relieve_everywhere(person, rights.actor)
