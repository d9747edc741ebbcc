"""Lists robots and assigns them to posts."""

from collections.abc import Mapping

from django.db.models import QuerySet

from blockbook.db.prepared import prepared
from blockbook.journal.locks import locked
from blockbook.journal.writer import touch
from blockbook.lines.models import Line
from blockbook.people.rights import Rights
from blockbook.training.clock import must_instruct
from blockbook.training.models import Robot
from interlock import LineState, Malformed
from interlock.model.fields import quoted
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

NO_ROBOT = "none"
DUTIES = (NO_ROBOT, *Robot.Duty.values)


def robots_on(line: Line) -> dict[str, Robot]:
    """Return the robots by post, in the line's order."""
    found = {robot.post: robot for robot in line.robots.all()} if line.layout.training else {}
    return {post: found[post] for post in line.layout.posts if post in found}


@prepared
def _duties(line_id: str) -> QuerySet[Robot, tuple[str, str]]:
    return Robot.objects.filter(line=line_id).values_list("post", "duty")


def robot_duties(line: Line) -> dict[str, str]:
    return dict(_duties(line.pk)) if line.layout.training else {}


def robots_at_work(line: Line, state: LineState) -> dict[str, Robot]:
    """Leave out the robots that have given way to a person."""
    return {post: each for post, each in robots_on(line).items() if not state.posts[post].on_duty}


def place_robots(
    line: Line, rights: Rights, posts: Mapping[str, str], others: str | None = None
) -> None:
    """Assign duties. `others`, if given, applies to every post that `posts` leaves out."""
    must_instruct(rights, line.layout)
    with locked(line.pk) as line:
        duties = (dict.fromkeys(line.layout.posts, others) if others else {}) | dict(posts)
        for post, duty in duties.items():
            if post not in line.layout.posts:
                raise Malformed(
                    "posts", say(_("The line has no post “{post}”."), post=quoted(post))
                )
            if duty not in DUTIES:
                cause = _("“{value}” is no duty of a robot. Choose from: {duties}.")
                raise Malformed("posts", say(cause, value=quoted(duty), duties=", ".join(DUTIES)))
            if duty == NO_ROBOT:
                line.robots.filter(post=post).delete()
            else:
                line.robots.update_or_create(post=post, defaults={"duty": duty})
        touch(line)
