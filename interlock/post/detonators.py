"""Keeps a post's stock of detonators (art. 103)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from interlock.model.articles import ours, signals_article
from interlock.model.detonator_stock import SEPTEMBER, Batch, Stock, oldest_first, sample_size
from interlock.model.fields import TEXT, Label, Malformed, WholeNumber
from interlock.model.layout import Layout
from interlock.model.operation import Operation
from interlock.model.rulebook import Fact, Flag, Guard, Move, Note, Step, in_own_book
from interlock.model.state import PostState
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.section.stops import STAFF

RULE = signals_article("103")
OURS = ours(_("Detonator stock"))
MOST_BATCHES = 50
SPENT_KEPT = 10
"""A dud may be the last of its batch, so spent batches are remembered for a while."""


@dataclass(frozen=True)
class Day(Label):
    def read(self, value: object) -> str:
        text = super().read(value)
        try:
            day = date.fromisoformat(text)
        except ValueError:
            day = date.min
        if day.year < 1900:
            raise self.wrong(_("This must be a date from 1900 on, as year-month-day."))
        return day.isoformat()

    def schema(self) -> dict[str, Any]:
        return {"type": "string", "format": "date"}


BATCH = Label("batch", _("Batch"), longest=40)
COUNT = WholeNumber("count", _("How many"), least=1, most=10_000)
DELIVERED = Day("delivered", _("Delivered on"))
IN_SERVICE = Day("in_service", _("Put in service on"), required=False)
LAST_TESTED = Day("last_tested", _("Last tested on"), required=False)


def _day(layout: Layout, operation: Operation) -> date:
    return operation.time.astimezone(layout.zone).date()


def _today(move: Move[PostState]) -> date:
    return _day(move.layout, move.operation)


def _named(move: Move[PostState]) -> Stock:
    return tuple(batch for batch in move.state.detonators if batch.name == move.given("batch"))


def _batch(move: Move[PostState]) -> Batch:
    return _named(move)[0]


def _in_stock(move: Move[PostState]) -> int:
    return sum(batch.left for batch in move.state.detonators)


def _less(state: PostState, taken: Mapping[str, int], **changes: Any) -> PostState:
    stock = (
        replace(b, left=b.left - taken[b.name], **changes) if b.name in taken else b
        for b in state.detonators
    )
    return replace(state, detonators=tuple(stock))


KNOWN = Guard[PostState](
    "no_such_batch",
    RULE,
    _("the post has this batch"),
    lambda m: bool(_named(m)),
    _("{post} has no batch {batch}."),
)
ENOUGH_IN_BATCH = Guard[PostState](
    "too_few_in_batch",
    RULE,
    _("the batch holds that many"),
    lambda m: m.given("count") <= _batch(m).left,
    lambda m: m.say(_("Batch {batch} has only {left} left."), left=_batch(m).left),
)


def _check_dates(layout: Layout, operation: Operation) -> None:
    given = operation.fields
    for name in (DELIVERED.name, IN_SERVICE.name, LAST_TESTED.name):
        day = given.get(name, given["delivered"])
        if day > _day(layout, operation).isoformat():
            raise Malformed(name, say(_("This day is yet to come.")))
        if day < given["delivered"]:
            raise Malformed(name, say(_("This is before the batch was delivered.")))


def _stocked(move: Move[PostState]) -> PostState:
    tested = move.given("last_tested")
    new = Batch(
        move.given("batch"),
        move.given("model"),
        move.given("count"),
        date.fromisoformat(move.given("delivered")),
        date.fromisoformat(move.given("in_service") or move.given("delivered")),
        date.fromisoformat(tested) if tested else None,
    )
    forgotten = [batch for batch in move.state.detonators if not batch.left][:-SPENT_KEPT]
    kept = [batch for batch in (*move.state.detonators, new) if batch not in forgotten]
    return replace(move.state, detonators=tuple(sorted(kept, key=lambda batch: batch.delivered)))


STOCK = Step[PostState](
    op="stock_detonators",
    label=_("Stock a batch of detonators"),
    says=_("Detonators stocked: {count} of batch {batch}, model {model}, delivered {delivered}."),
    fields=(BATCH, Label("model", _("Model")), COUNT, DELIVERED, IN_SERVICE, LAST_TESTED),
    roles=STAFF,
    check=_check_dates,
    guards=(
        Guard(
            "batch_exists",
            OURS,
            _("the post has no batch of this name"),
            lambda m: not _named(m),
            _("{post} already has a batch {batch}. Give this one another name."),
        ),
        Guard(
            "too_many_batches",
            OURS,
            _("the post has fewer than 50 batches"),
            lambda m: sum(batch.left > 0 for batch in m.state.detonators) < MOST_BATCHES,
            _("A post can keep at most 50 batches."),
        ),
    ),
    effect=_stocked,
    notes=(in_own_book,),
)

USE = Step[PostState](
    op="use_detonators",
    label=_("Use detonators"),
    says=lambda m: m.say(
        _("Detonators used: {count}, from batch {batches}."),
        batches=", ".join(f"{name} ({count})" for name, count in m.facts["taken"]),
    ),
    fields=(COUNT, TEXT.optional()),
    roles=STAFF,
    guards=(
        Guard(
            "too_few_in_stock",
            RULE,
            _("the post has that many"),
            lambda m: m.given("count") <= _in_stock(m),
            lambda m: m.say(_("Detonators in stock at {post}: only {left}."), left=_in_stock(m)),
        ),
    ),
    effect=lambda m: _less(m.state, dict(m.facts["taken"])),
    notes=(in_own_book, lambda m: [_taken(m)]),
)


def _taken(move: Move[PostState]) -> Fact:
    taken = oldest_first(move.state.detonators, move.given("count"))
    return Fact("taken", [list(share) for share in taken.items()])


def _sample(move: Move[PostState]) -> int:
    return sample_size(_batch(move).left, _batch(move).delivered, _today(move))


def _check_failed(layout: Layout, operation: Operation) -> None:
    if operation.fields.get("failed", 0) > operation.fields["count"]:
        raise Malformed("failed", say(_("This is more than were tested.")))


def _test_flags(move: Move[PostState]) -> Iterable[Note]:
    if _today(move).month != SEPTEMBER:
        yield Flag("tested_outside_september")
    if move.given("failed"):
        yield Flag("detonators_failed")


TEST = Step[PostState](
    op="test_detonators",
    label=_("Record the September test"),
    says=lambda m: m.say(
        _("Detonators tested: {count} of batch {batch}, of which {failed} failed."),
        failed=m.given("failed") or 0,
    ),
    fields=(BATCH, COUNT, WholeNumber("failed", _("How many failed"), 0, 10_000, required=False)),
    roles=STAFF,
    check=_check_failed,
    guards=(
        KNOWN,
        ENOUGH_IN_BATCH,
        Guard(
            "too_few_tested",
            RULE,
            _("one in ten was tested; two in ten after four years in stock"),
            lambda m: m.given("count") >= _sample(m),
            lambda m: m.say(
                _("Of the {left} in batch {batch}, at least {sample} must be tested."),
                left=_batch(m).left,
                sample=_sample(m),
            ),
        ),
    ),
    effect=lambda m: _less(m.state, {m.given("batch"): m.given("count")}, tested=_today(m)),
    notes=(in_own_book, _test_flags),
)

WITHDRAW = Step[PostState](
    op="withdraw_detonators",
    label=_("Withdraw rusty or damaged detonators"),
    says=_("Detonators withdrawn: {count} of batch {batch}."),
    fields=(BATCH, COUNT, TEXT.optional()),
    roles=STAFF,
    guards=(KNOWN, ENOUGH_IN_BATCH),
    effect=lambda m: _less(m.state, {m.given("batch"): m.given("count")}),
    notes=(in_own_book,),
)


def _dud(move: Move[PostState]) -> dict[str, Any]:
    batch = _batch(move)
    return {
        "model": batch.model,
        "delivered": batch.delivered.isoformat(),
        "in_service": batch.in_service.isoformat(),
        "days_in_service": max((_today(move) - batch.in_service).days, 0),
    }


def _dud_says(move: Move[PostState]) -> Phrase:
    text = _(
        "A detonator of batch {batch} failed to explode. Model {model}, delivered {delivered}, "
        "put in service {in_service}; days in service: {days_in_service}."
    )
    return move.say(text, **move.facts["dud"])


REPORT_DUD = Step[PostState](
    op="report_dud",
    label=_("Report a dud detonator"),
    says=_dud_says,
    fields=(BATCH, TEXT.optional()),
    roles=STAFF,
    guards=(KNOWN,),
    notes=(in_own_book, lambda m: [Fact("dud", _dud(m))]),
)

STEPS = (USE, TEST, REPORT_DUD, WITHDRAW, STOCK)
