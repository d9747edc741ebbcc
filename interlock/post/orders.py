"""Issues written orders: E.S. 378 (run on sight) and E.S. 422 (pass a signal at danger).

Orders are numbered, and none overrides the block (ours).
"""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.articles import ours, works_article
from interlock.model.fields import TRAIN, Choice, Label, Malformed
from interlock.model.frame_state import Works
from interlock.model.layout import Layout
from interlock.model.operation import Operation, Role
from interlock.model.rulebook import Fact, Guard, Note, Step, in_book
from interlock.model.state import LineState, PostState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.levers import AtPost
from interlock.post.frame.protection import on_lever
from interlock.post.frame.route_table import SIGNAL
from interlock.systems import SYSTEMS

RULE = ours(_("Written orders"))
ON_SIGHT, PASS_SIGNAL = "378", "422"
MOST_AHEAD = 10
"""At most this many bad-track orders are kept for trains yet to enter."""

FORM = Choice(
    "form",
    _("Order"),
    {ON_SIGHT: _("E.S. 378: run on sight"), PASS_SIGNAL: _("E.S. 422: pass a signal at danger")},
)


def _meant(layout: Layout, operation: Operation) -> tuple[str, str, str]:
    """Return the order's section, signal (`block` or `end`) and lever, where it has them.

    An unknown signal counts as the block signal, to be safe.
    """
    named = str(operation.fields.get("signal", ""))
    levers = layout.posts[operation.post].levers
    here = [section.id for section in layout.sections_at(operation.post)]
    if operation.fields["form"] == PASS_SIGNAL:
        if named in levers and levers[named].kind == SIGNAL:
            return levers[named].section, levers[named].signal, named
        if named.lower() == "hand":
            return "", "", ""
    prefix, _colon, which = named.rpartition(":")
    section = prefix if prefix in here else operation.section or (here[0] if len(here) == 1 else "")
    if not section:
        cause = _("Say which section of {post} is meant: {sections}.")
        words = {"post": layout.posts[operation.post].name, "sections": ", ".join(here)}
        raise Malformed("section", say(cause, **words))
    signal = "end" if which.lower() == "end" else "block"
    tied = (each.id for each in levers.values() if (each.section, each.signal) == (section, signal))
    return section, signal, next(tied, "")


def _check(layout: Layout, operation: Operation) -> None:
    _meant(layout, operation)


def _is_378(move: AtPost) -> bool:
    return bool(move.given("form") == ON_SIGHT)


def _block_allows(move: AtPost) -> bool:
    name, signal, _lever = _meant(move.layout, move.operation)
    if signal != "block":
        return True
    section = move.layout.sections[name]
    return SYSTEMS[section.system].admits(section, move.line.sections[name], move.post, move.train)


def _works_at_the_signal(move: AtPost) -> list[Works]:
    lever = _meant(move.layout, move.operation)[2]
    return [works for works in move.state.works if works.name == lever or on_lever(works, lever)]


def _whose(move: AtPost) -> Role | None:
    """Pick the issuer under A.R.S. I-II art. 137 and works art. 109."""
    if _is_378(move):
        return None
    if _works_at_the_signal(move):
        return Role.OFFICER
    return Role.SUPERVISOR if move.layout.posts[move.post].station else Role.SIGNALLER


def _says(move: AtPost) -> Phrase:
    section, signal, lever = _meant(move.layout, move.operation)
    place = move.given("stretch") or (section and move.layout.section_name(section))
    if _is_378(move):
        text = _(
            "E.S. 378: train {train} runs on sight, at 20 km/h at most, to the next post: {place}."
        )
    elif signal:
        text = {
            "block": _("E.S. 422: train {train} may pass the block signal at danger: {place}."),
            "end": _("E.S. 422: train {train} may pass the end signal at danger: {place}."),
        }[signal]
    elif lever:
        text = _("E.S. 422: train {train} may pass signal {lever} at danger.")
    else:
        text = _("E.S. 422: train {train} may pass the hand stop signal.")
    return move.say(text, place=place, lever=lever)


def _facts(move: AtPost) -> Iterable[Note]:
    yield Fact("on_section", _meant(move.layout, move.operation)[0])


def _issue(move: AtPost) -> LineState:
    section = move.facts["on_section"]
    state = move.line.sections.get(section)
    if not (_is_378(move) and state and state.restriction):
        return move.line
    orders = tuple(dict.fromkeys((*state.restriction.orders, (move.post, move.train))))
    restriction = replace(state.restriction, orders=orders[-MOST_AHEAD:])
    return move.line.with_section(section, replace(state, restriction=restriction))


ISSUE_ORDER = Step[PostState](
    op="issue_order",
    label=_("Issue a written order"),
    says=_says,
    fields=(
        FORM,
        TRAIN,
        Label("signal", _("Signal: block, end, hand, or its lever"), required=False),
        Label("stretch", _("Stretch"), required=False),
    ),
    roles=(Role.SIGNALLER, Role.SUPERVISOR, Role.OFFICER),
    whose=_whose,
    check=_check,
    guards=(
        Guard[PostState](
            "order_round_the_block",
            RULE,
            _("for a 422 at a block signal: the block lets that very train in now"),
            _block_allows,
            _("The block does not let train {train} in now, and no order gets round the block."),
        ).unless(_is_378),
        Guard[PostState](
            "route_not_locked",
            works_article("109, 114"),
            _("for a 422 at a signal under works: its lever is reversed"),
            lambda m: (
                not _works_at_the_signal(m) or _meant(m.layout, m.operation)[2] in m.state.reversed
            ),
            _("Works concern that signal. Its lever must be reversed first, to lock the route."),
        ).unless(_is_378),
    ),
    effect=_issue,
    notes=(in_book("orders"), _facts),
)
