"""The desk's buttons, made from the steps that the rules say are due."""

import json
from dataclasses import dataclass, field, replace

from blockbook.text.wording import spoken
from blockbook.timetables.board import Row
from interlock import Due, Layout, LineState, Phrase, Turn
from interlock.engine.catalogue import declaration_for
from interlock.engine.turns import run_from, whose_step
from interlock.model.fields import TRAIN
from interlock.model.rulebook import Kind, Meaning
from interlock.model.words import placeholders
from interlock.systems.telephone import X as REFUSAL

KEYS = {Kind.ANSWER: "Enter", Kind.PERMISSION: "+", Kind.REPORT: "\N{MINUS SIGN}"}
MOST_AWAITED = 2
"""This limits the awaited steps shown, since in a long series only the nearest matter."""


@dataclass(frozen=True)
class Button:
    op: str
    letter: str
    means: Meaning | None
    label: str
    train: str
    steps: str
    """This is the exact JSON that the button sends, so a later state cannot change its meaning."""
    then: list[str]
    """These are the labels of the further steps that the same press takes."""
    asks_train: bool
    asks_more: bool
    """The step has more fields to fill in, so the button opens a form."""
    vouches_complete: bool
    kind: Kind
    """This is the gravest kind among all the steps that the press takes."""
    answers_a_call: bool
    names_train: bool = False
    """The label has the train's number in it."""

    @property
    def key(self) -> str:
        """A number that is typed is sent with Enter, whatever the kind."""
        return KEYS[Kind.ANSWER if self.asks_train else self.kind]

    @property
    def shortcut(self) -> str:
        """An answer that is not the large step has its letter. X refuses in every system."""
        if self.kind is not Kind.ANSWER:
            return ""
        return REFUSAL.letter if self.means is Meaning.REFUSES else self.letter

    @property
    def is_report(self) -> bool:
        return self.kind is Kind.REPORT and not self.asks_train

    @property
    def offers(self) -> bool:
        return self.means is Meaning.OFFERS

    @property
    def sends_a_train(self) -> bool:
        """Tell whether it offers a new train or, where there is no offer, reports its departure."""
        return (
            self.asks_train
            and not self.asks_more
            and self.means in (Meaning.OFFERS, Meaning.ENTERS, Meaning.PASSES)
        )

    def for_train(self, train: str) -> "Button":
        first, *rest = json.loads(self.steps)
        steps = json.dumps([first | {"train": train}, *rest])
        return replace(self, train=train, steps=steps, asks_train=False)


def button_for(layout: Layout, section: str, run: list[Due]) -> Button:
    labels = [spoken(d.label or Phrase(declaration_for(layout, d.op, section).label)) for d in run]
    first = run[0]
    given = {*first.fields, *([TRAIN.name] if first.train else [])}
    step = declaration_for(layout, first.op, section)
    missing = {field.name for field in step.fields if field.required} - given
    sent = [each for due in run for each in (due, *due.then)]
    steps = [{"op": d.op, **({"train": d.train} if d.train else {}), **d.fields} for d in sent]
    kinds = [declaration_for(layout, d.op, section).kind_of(d.fields) for d in sent]
    return Button(
        kind=max(kinds, key=list(Kind).index),
        answers_a_call=bool(step.answer_to or first.since),
        names_train=first.label is not None and "train" in placeholders(first.label.text),
        op=first.op,
        letter=step.letter,
        means=step.means,
        label=labels[0],
        train=first.train,
        steps=json.dumps(steps),
        then=labels[1:],
        asks_train=missing == {TRAIN.name} and not first.asks,
        vouches_complete=first.fields.get("complete") is True,
        asks_more=first.asks or bool(missing - {TRAIN.name}),
    )


@dataclass
class Lane:
    """The buttons for one track at one post. Enter presses `main`."""

    track: str
    title: str = ""
    standing: str = ""
    main: Button | None = None
    due: bool = False
    choices: list[Button] = field(default_factory=list)
    others: list[Button] = field(default_factory=list)
    starts: list[Button] = field(default_factory=list)
    """Each of these begins a closure, from what has happened."""
    waiting: list[str] = field(default_factory=list)
    awaited: list[str] = field(default_factory=list)
    """Somebody else must take these steps for this post, so they show even beside a button."""
    held: bool = False
    """Another role must act at this post first, so no step of the signaller is the large one."""
    planned: Row | None = None
    """One key or tap puts this train's number in the field."""
    refused: str = ""
    """The neighbour has just refused the train with this number."""

    def offer(self, layout: Layout, state: LineState, section: str, due: Due, one_go: bool) -> None:
        if due.choice and not self.main:
            self.choices.append(button_for(layout, section, [due]))
            self.due = True
        elif self.main or self.choices or self.held or due.turn in (Turn.INSTEAD, Turn.ASIDE):
            self.others.append(button_for(layout, section, [due]))
        else:
            run = run_from(layout, state, section, due) if one_go else [due]
            self.main, self.due = button_for(layout, section, run), due.turn is Turn.DUE

    @property
    def at_hand(self) -> list[Button]:
        """Return every button except the one that is due."""
        return [self.main, *self.others] if self.main and not self.due else self.others

    @property
    def put_off(self) -> list[Button]:
        """Return the acceptances of offers that were told to wait."""
        return [button for button in self.others if button.means is Meaning.ACCEPTS]

    @property
    def beside(self) -> list[Button]:
        return [button for button in self.others if button not in self.put_off]

    def wait_for(self, layout: Layout, section: str, due: Due) -> None:
        sentence = spoken(whose_step(layout, section, due))
        if (
            due.turn is Turn.DUE
            and sentence not in self.waiting
            and len(self.waiting) < MOST_AWAITED
        ):
            self.waiting.append(sentence)
