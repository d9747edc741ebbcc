"""Names for what an entry points at, which the line's description may no longer have."""

from django.utils.translation import gettext

from blockbook.journal.record import CHANGE_LINE
from interlock import Layout
from interlock.catalogue import declarations


def post_name(layout: Layout, post: str) -> str:
    return layout.posts[post].name if post in layout.posts else post


def section_name(layout: Layout, section: str) -> str:
    return layout.section_name(section) if section in layout.sections else section


def operation_name(op: str) -> str:
    if op == CHANGE_LINE:
        return gettext("Change the line") + f" ({op})"
    steps = declarations().get(op)
    return f"{gettext(steps[0].label)} ({op})" if steps else op
