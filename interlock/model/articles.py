"""Cites a rule by title and article, or by the manual's heading if it is ours."""

from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _


def block_article(number: str) -> Phrase:
    """Cite A.R.S. Bundel II, Titel V: single-track block with coupled instruments (1952)."""
    return say(_("A.R.S. II-V art. {number}"), number=number)


def signals_article(number: str) -> Phrase:
    """Cite A.R.S. Bundel I, Titel II: hand signals (1949)."""
    return say(_("A.R.S. I-II art. {number}"), number=number)


def works_article(number: str) -> Phrase:
    """Cite the A.R.S. title on works on mechanically operated installations."""
    return say(_("A.R.S. works art. {number}"), number=number)


def ours(heading: str) -> Phrase:
    return say(_("Blockbook manual: {heading}"), heading=say(heading))


def is_belgian(rule: Phrase) -> bool:
    return "A.R.S." in str(rule)
