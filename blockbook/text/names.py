"""Names for what an entry points at, which the line's description may no longer have."""

from django.utils.translation import gettext

from interlock import Layout
from interlock.systems.coupled.remedies import PART


def post_name(layout: Layout, post: str) -> str:
    return layout.posts[post].name if post in layout.posts else post


def section_name(layout: Layout, section: str) -> str:
    return layout.section_name(section) if section in layout.sections else section


def part_name(part: str) -> str:
    """Without coupled instruments, a part is whatever the signaller typed."""
    return gettext(PART.choices[part]) if part in PART.choices else part
