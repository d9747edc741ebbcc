"""Every rule that a guard cites, with what it needs and the buttons that it holds back."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext, gettext_noop

from blockbook.text.wording import spoken
from interlock import Phrase
from interlock.engine import decisions
from interlock.engine.catalogue import declarations
from interlock.model.articles import block_article, ours, signals_article, works_article
from interlock.model.rulebook import Guard
from interlock.post import authorities
from interlock.post.orders import ISSUE_ORDER
from interlock.systems import SYSTEMS
from interlock.systems.series.boxes import course_text

SEPARATOR = "; "
"""This stands between the sources of a rule that has several."""
BLANK = "…"


@dataclass(frozen=True)
class Source:
    """A text that rules come from. Its citations all begin alike."""

    citation: Phrase
    title: str
    about: str

    def is_cited_in(self, rule: str) -> bool:
        opening = spoken(self.citation).partition(BLANK)[0]
        return any(part.startswith(opening) for part in rule.split(SEPARATOR))


SOURCES = (
    Source(
        block_article(BLANK),
        gettext_noop("The Belgian block"),
        gettext_noop(
            "These articles are from the Belgian signalling regulation, on single track with "
            "coupled instruments. Each step is taken in its turn, and one release lets one train "
            "in. After a fault, articles 419 to 422 prescribe a list of steps, which the desk "
            "shows. Until that list is done, other steps wait."
        ),
    ),
    Source(
        signals_article(BLANK),
        gettext_noop("Hand signals"),
        gettext_noop(
            "These articles are from the Belgian regulation, on hand signals. They cover the tail "
            "signal, detonators, bad track and running on the wrong line."
        ),
    ),
    Source(
        works_article(BLANK),
        gettext_noop("Works"),
        gettext_noop(
            "These articles protect work on points, signals and the lever frame. A lever with a "
            "collar stays where it is, and one with a red plate moves once for each order. Where "
            "the article allows it, the officer releases a lever by an order or an E.S. 460 "
            "message. The desk shows each piece of work with its protection and your next step."
        ),
    ),
    Source(
        course_text(BLANK),
        gettext_noop("The Dutch block"),
        gettext_noop(
            "These rules are from two course texts of the Dutch railways, on block systems II "
            "and III and on switching block posts out. A white block window leaves the signal "
            "free, and a red one locks it. Each post blocks behind each train."
        ),
    ),
    Source(
        ours(BLANK),
        gettext_noop("Blockbook’s own rules"),
        gettext_noop(
            "Where the old texts are missing or silent, Blockbook has rules of its own. They "
            "follow three principles: danger is always heard, whatever is not provided for is "
            "refused, and nothing is rubbed out."
        ),
    ),
)


@dataclass
class Rule:
    citation: Phrase
    needs: dict[str, list[str]] = field(default_factory=dict)
    """This maps each condition to the labels of its steps. No label means any step."""
    varies: bool = False
    """A refusal may cite a more exact article in place of this one."""

    @property
    def title(self) -> str:
        return spoken(self.citation)

    @property
    def conditions(self) -> list[tuple[list[str], list[str]]]:
        """List each set of buttons with the conditions that they share, in the reader's words."""
        grouped: dict[tuple[str, ...], list[str]] = {}
        for need, labels in self.needs.items():
            grouped.setdefault(tuple(labels), []).append(gettext(need).replace("`", ""))
        return [([*map(gettext, labels)], needs) for labels, needs in grouped.items()]


def _guards() -> Iterator[tuple[Guard[Any], str]]:
    for steps in declarations().values():
        yield from ((guard, step.label) for step in steps for guard in step.guards)
    for system in SYSTEMS.values():
        yield from ((guard, ISSUE_ORDER.label) for guard in system.order_guards)
    general = (decisions.NOT_IN_THIS_SYSTEM, decisions.TRACK_NOT_OPEN, *decisions.FROM_OUTSIDE)
    yield from ((guard, "") for guard in (*general, *authorities.GUARDS))


@cache
def all_rules() -> list[Rule]:
    found: dict[str, Rule] = {}
    for guard, label in _guards():
        rule = found.setdefault(str(guard.rule), Rule(guard.rule))
        rule.varies = rule.varies or guard.cites is not None
        labels = rule.needs.setdefault(guard.needs, [])
        if label and label not in labels:
            labels.append(label)
    return [found[name] for name in sorted(found)]


def rules_from(source: Source) -> list[Rule]:
    """List the rules whose first citation is of this source."""
    return [rule for rule in all_rules() if source.is_cited_in(rule.title.split(SEPARATOR)[0])]


def look_up(cited: str) -> tuple[list[Source], list[Rule]]:
    """Find what a refusal cites. The reader may have changed language since it was shown."""
    parts = set(cited.split(SEPARATOR))
    found: tuple[list[Source], list[Rule]] = ([], [])
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            sources = [source for source in SOURCES if source.is_cited_in(cited)]
            rules = [rule for rule in all_rules() if rule.title == cited] or [
                rule for rule in all_rules() if rule.varies and rule.title in parts
            ]
        # Some citations begin alike in two languages, so the fullest answer is kept.
        if len(sources) + len(rules) > len(found[0]) + len(found[1]):
            found = (sources, rules)
    return found
