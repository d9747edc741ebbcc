"""Issues and revokes API tokens."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from blockbook.lines.models import Line
from blockbook.people.models import Token
from interlock import Role

READS_OR_ADMINISTERS = (Role.VIEWER, Role.ADMINISTRATOR)


def _check_scope(role: Role, line: Line | None, posts: Sequence[str]) -> None:
    if role in READS_OR_ADMINISTERS:
        if posts:
            raise ValidationError(_("A token that reads or administers is not tied to posts."))
        return
    if line is None or not posts:
        raise ValidationError(_("A token that makes entries needs a line, and its posts."))
    layout = line.layout
    if strangers := [post for post in posts if post not in layout.posts]:
        raise ValidationError(_("The line has no post “%(post)s”.") % {"post": strangers[0]})
    both_ends = any(layout.neighbours(post) & set(posts) for post in posts)
    if role is Role.SIGNALLER and both_ends and not (layout.shared_desk or layout.training):
        raise ValidationError(
            _("Nobody holds both ends of a section, unless the line says shared_desk = true.")
        )


def issue_token(name: str, role: Role, line: Line | None = None, posts: Sequence[str] = ()) -> str:
    """Stores a new token, and returns its secret."""
    _check_scope(role, line, posts)
    token = Token(name=name.strip(), role=role.value, line=line, posts=sorted(set(posts)))
    secret = token.new_secret()
    token.full_clean()
    token.save()
    return secret


def revoke(tokens: QuerySet[Token]) -> int:
    return tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
