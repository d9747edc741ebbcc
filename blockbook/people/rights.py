"""Decides who may read a line, and who may make which entry on it."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from blockbook.db.prepared import prepared
from blockbook.lines.models import Line, Lines
from blockbook.people.models import ROLES, Appointment, Person, Token
from interlock import Actor, Layout, LineState, Operation, Role, roles_for
from interlock.engine.catalogue import declaration_for
from interlock.post.duty import SIGN_ON
from interlock.section.stops import STOP_TRAFFIC

Caller = Person | Token


@dataclass(frozen=True)
class Rights:
    """What one person or token may do on one line. Any role may read it."""

    actor: Actor
    roles: frozenset[Role]
    posts: frozenset[str] | None = None
    """A token is tied to these posts. A person has None, and signs on instead."""

    @property
    def is_administrator(self) -> bool:
        return Role.ADMINISTRATOR in self.roles

    def require_administrator(self) -> None:
        if not self.is_administrator:
            raise PermissionDenied(_("Only an administrator of this line may do this."))

    def has_every_role(self, layout: Layout) -> bool:
        return layout.training and self.is_administrator

    def role_for(self, layout: Layout, state: LineState, operation: Operation) -> Role:
        """Returns the role in which this caller does an operation. Raises `PermissionDenied`."""
        wanted = roles_for(layout, state, operation)
        return self._role_among(wanted, layout, state, operation.op, operation.post)

    def _role_among(
        self, wanted: Sequence[Role], layout: Layout, state: LineState, op: str, post: str
    ) -> Role:
        if self.has_every_role(layout):
            return wanted[0]
        roles = [role for role in wanted if role in self.roles]
        if not roles:
            names = ", ".join(str(ROLES[role]) for role in wanted)
            raise PermissionDenied(_("This needs the role of: %(roles)s.") % {"roles": names})
        words = {"post": layout.posts[post].name}
        if self.posts is not None:
            if op == SIGN_ON.op:
                raise PermissionDenied(_("Only a person signs on. A token is tied to its posts."))
            if post not in self.posts:
                raise PermissionDenied(_("This token is not for %(post)s.") % words)
            return roles[0]
        for role in roles:
            if role is not Role.SIGNALLER or op == SIGN_ON.op or self.on_duty(state, post):
                return role
        if op == STOP_TRAFFIC.op:  # Whoever sees a danger has no time to sign on.
            return roles[0]
        raise PermissionDenied(_("You are not on duty at %(post)s. Sign on first.") % words)

    def may(
        self,
        layout: Layout,
        state: LineState,
        op: str,
        post: str,
        section: str,
        role: Role | None = None,
    ) -> bool:
        """Says whether the caller may do the operation in any of its roles, or else in `role`."""
        wanted = (role,) if role else declaration_for(layout, op, section).roles
        try:
            self._role_among(wanted, layout, state, op, post)
        except PermissionDenied:
            return False
        return True

    def on_duty(self, state: LineState, post: str) -> bool:
        holder = state.posts[post].on_duty
        return holder is not None and holder.id == self.actor.id


@prepared
def _appointed_as(person: int, line_id: str) -> QuerySet[Appointment, tuple[str]]:
    return Appointment.objects.filter(person=person, line=line_id).values_list("role")


def rights_on(line_id: str, caller: Caller) -> Rights:
    """Raises `PermissionDenied` for somebody with no role on the line."""
    if isinstance(caller, Token):
        roles = {caller.role} if caller.line_id in (None, line_id) else set()
        posts = frozenset(caller.posts)
    elif caller.is_guest:
        roles, posts = {Role.SIGNALLER} if caller.guest_of_id == line_id else set(), None
    else:
        roles = {role for (role,) in _appointed_as(caller.pk, line_id)}
        roles |= {Role.ADMINISTRATOR} if caller.is_admin else set()
        posts = None
    if not roles:
        raise PermissionDenied(_("You have no role on this line."))
    return Rights(caller.actor, frozenset(map(Role, roles)), posts)


def require_line_creator(caller: Caller) -> None:
    if not caller.is_admin:
        raise PermissionDenied(_("Only an administrator of the installation can create a line."))


def lines_of(caller: Caller) -> Lines:
    return lines_ever_of(caller).in_use()


def lines_ever_of(caller: Caller) -> Lines:
    """Includes the archived lines."""
    if isinstance(caller, Token):
        return Line.objects.filter(pk=caller.line_id) if caller.line_id else Line.objects.all()
    if caller.is_guest:
        return Line.objects.filter(pk=caller.guest_of_id)
    if caller.is_admin:
        return Line.objects.all()
    return Line.objects.filter(pk__in=caller.appointments.values("line"))
