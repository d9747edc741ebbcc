"""An operator asks for the clock to be stopped, and the organiser answers."""

from collections.abc import Collection

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext as _

from blockbook.journal.locks import locked
from blockbook.journal.state import snapshot_of
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training.clock import must_instruct
from interlock import Layout, Role


def may_ask(rights: Rights, layout: Layout) -> bool:
    return layout.training and bool(rights.roles - {Role.VIEWER})


def must_operate(rights: Rights, layout: Layout) -> None:
    if not layout.training:
        raise PermissionDenied(_("This can only be done on a training line."))
    if not may_ask(rights, layout):
        raise PermissionDenied(_("Only an operator can ask for the clock to be stopped."))


def ask(line: Line, rights: Rights, reason: str) -> None:
    """A person has one request. A new reason gets a new key, so it is never dismissed unseen."""
    must_operate(rights, line.layout)
    with locked(line.pk) as line:
        state, actor = snapshot_of(line).state, rights.actor
        held = (post.name for post in line.layout.posts.values() if rights.on_duty(state, post.id))
        own = line.clock_stop_requests.filter(actor=actor.id)
        if not own.filter(reason=reason).exists():
            own.delete()
            line.clock_stop_requests.create(
                actor=actor.id, name=actor.name, posts=", ".join(held), reason=reason
            )
            touch(line)


def dismiss(line: Line, rights: Rights, keys: Collection[int]) -> None:
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        line.clock_stop_requests.filter(pk__in=keys).delete()
        touch(line)
