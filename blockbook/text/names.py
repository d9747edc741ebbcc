"""The names of the instruments' parts, in the reader's language."""

from django.utils.translation import gettext

from interlock.systems import SYSTEMS


def part_name(part: str) -> str:
    """Translate a part's name. A part that no block system declares is returned as typed."""
    labels = (system.parts[part] for system in SYSTEMS.values() if part in system.parts)
    return next(map(gettext, labels), part)
