"""What a block system declares. The engine and the pages know a system through this alone."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any, Generic

from interlock.model.fields import Field, YesNo
from interlock.model.layout import Layout, Section
from interlock.model.operation import Event
from interlock.model.rulebook import B, Due, Grant, Guard, Meaning, Move, Note, Step
from interlock.model.state import Order
from interlock.model.views import SystemView, TrackView, place
from interlock.model.words import Phrase


@dataclass(frozen=True)
class Tick:
    """One item of a reminder's checklist."""

    post: str
    label: Phrase
    done: bool


@dataclass(frozen=True)
class Reminder:
    """Something that stays in view at the desk: a sentence, and perhaps a list of steps."""

    says: Phrase
    rule: Phrase | None = None
    checklist: tuple[Tick, ...] = ()


@dataclass(frozen=True)
class Inside:
    """A train on record in a track, and the end posts that it runs between."""

    train: str
    section: str
    came_from: str
    towards: str


@dataclass(frozen=True)
class Authority:
    """Something that lets a driver into a track at a post, until it is used or taken back."""

    kind: Grant
    track: str
    post: str
    train: str = ""
    """A signal or a lever may stand open for no train in particular."""
    lever: str = ""
    withdrawn: bool = False


@dataclass(frozen=True)
class Signal:
    """A post's block or end signal, for a lever that is tied to it and for written orders."""

    reversed: bool
    passed: bool
    """The train that it was opened for is clear of it."""
    opens: str
    closes: str
    fields: Mapping[str, Any] = field(default_factory=dict)

    def is_worked_by(self, op: str, fields: Mapping[str, Any]) -> bool:
        return op in (self.opens, self.closes) and self.fields.items() <= fields.items()


@dataclass(frozen=True)
class Symptom(Generic[B]):
    """A fault of the instruments as a signaller meets it, so that an instructor can stage it."""

    article: str
    part: str
    moment: str
    """This says in words when the fault shows."""
    arises: Callable[[Section, B, str], bool]
    """This tells whether that moment has come at a post."""
    shows: str | None = None
    """The part's window takes this colour."""
    felt: str = ""
    """The signaller notices this, if no window shows the fault or a step is jammed."""
    jams: str = ""
    """The faulty instrument would not let the signaller take this step."""
    ended_by: str = ""
    """This step of the other post ends the moment, so a robot must wait with it."""


@dataclass(frozen=True)
class RegisterStep:
    """This says in which row of the fault register an entry stands as a step."""

    kind: str
    """The row is a `report`, or a `seal` that was broken without one or for a `closing`."""
    articles: tuple[str, ...]
    opens: bool = False
    """The entry opens a new row."""
    part: str = ""
    oldest: bool = False
    """The entry belongs to the oldest open row that fits, and not to the newest."""


@dataclass(frozen=True)
class Option:
    """A yes or no in a section's description. Only the unusual value is kept in the `Section`."""

    field: YesNo
    usual: bool
    otherwise: str
    """This names the unusual value, where it is offered for a whole line."""
    tracks: tuple[str, ...]
    """The unusual value suits only these kinds of track."""
    unsuited: str
    """This says why it does not suit another."""


@dataclass(frozen=True, kw_only=True)
class System(Generic[B]):
    name: str
    label: str
    drawing: str
    """This names the template that draws its instrument. Systems may share one."""
    tracks: tuple[str, ...]
    """It can work these kinds of track. The usual one comes first."""
    most_posts: int = 2
    marks: tuple[Field, ...] = ()
    """A post's description may have these fields for this system."""
    options: tuple[Option, ...] = ()
    """A section's description may have these."""
    leaves_out: Callable[[Section], tuple[Meaning, ...]] | None = None
    """A usual passage has no step with these meanings. Without `ENTERS`, a train is taken to
    leave on its acceptance."""
    steps: tuple[Step[Any], ...]
    at_rest: Callable[[Section], B]
    due: Callable[[Layout, Section, B], Iterable[Due]]
    """This proposes the next steps, the most pressing first. The engine drops refused ones."""
    inside: Callable[[Section, B], Iterable[Inside]]
    describe: Callable[[Section, B], SystemView]
    standing: Callable[[Layout, Section, B, str], dict[str, Phrase]]
    """This says in a sentence how each track stands, as one post sees it."""
    track_of: Callable[[Move[B]], str]
    """This gives the track that one of the system's steps concerns."""
    named: Callable[[B], set[str]]
    """This lists the train numbers that stand in an exchange or a block."""
    renumbered: Callable[[B, str, str], B]
    authorities: Callable[[Section, B], Iterable[Authority]]
    """This lists the authorities that the system's own steps have given."""
    order_for: Callable[[Move[B], str], Order | None]
    """This gives the record of an E.S. 422 for the `block` or `end` signal, if one is kept."""
    order_guards: tuple[Guard[B], ...]
    """An E.S. 422 that lets a train into a block needs these."""
    one_signal: bool = False
    """A post has one signal for each direction, and an E.S. 422 stands for clearing it."""
    admits: Callable[[Section, B, str, str], bool] = lambda *_: False
    """This tells whether a post may send a train in by word, or any train if none is named."""
    onto_bad_track: Callable[[Move[B]], str | None]
    """This names the train that needs an E.S. 378 here. It is empty for any, and None for none."""
    put_to_rest: Callable[[Section, B, str, bool], B]
    """This puts one track to rest for a closure. The flag says that a seal is broken to do it."""
    before_closing: Callable[[Layout, Section, B, str], Iterable[Phrase]]
    """This says what the system's own steps have left unused on a track, which bars closing it."""
    closure_helps: Callable[[Move[B], str], bool]
    """This tells whether closing the track would solve a refusal with this code."""
    closure_notes: Callable[[Section, str], Iterable[Note]] = lambda section, track: ()
    sealed_part: str = ""
    """A repair of this part renews the seal that a closure breaks, as does one of everything."""
    open_bridges: Callable[[Layout, B], list[str]] = lambda layout, state: []
    own_rule: Phrase | None = None
    """A system that is not Belgian cites this in place of an article of the A.R.S."""
    signal: Callable[[Section, B, str, str], Signal | None] = lambda *_: None
    """This gives an end post's `block` or `end` signal, while the system follows it."""
    pedal: str = ""
    """The block pedal frees this step."""
    in_place_of_pedal: Callable[[B], tuple[str, ...]] = lambda state: ()
    """This lists the steps that now do the pedal's work by hand. The last one finishes it."""
    reminders: Callable[[Layout, Section, B, str, datetime], Iterable[Reminder]] = lambda *_: ()
    letters: Callable[[TrackView], list[tuple[str, bool]]] = lambda track: []
    """This lists the letters of a train's passage, each with whether it has been given."""
    parts: Mapping[str, str] = field(default_factory=dict)
    """These are the parts that a fault report can name, each with its label."""
    symptoms: tuple[Symptom[B], ...] = ()
    register_step: Callable[[Event], RegisterStep | None] = lambda event: None
    """Stored rows are checked against this, so it must never change for a stored event."""

    @cached_property
    def by_op(self) -> dict[str, Step[Any]]:
        return {step.op: step for step in self.steps}

    def omits(self, section: Section, meaning: Meaning) -> bool:
        return self.leaves_out is not None and meaning in self.leaves_out(section)

    def settings(self, track: str, wanted: Mapping[str, Any]) -> dict[str, bool]:
        """Pick from `wanted` the unusual values of its options that suit this kind of track."""
        unusual = {each.field.name: not each.usual for each in self.options if track in each.tracks}
        return {name: value for name, value in unusual.items() if wanted.get(name) is value}

    def on_record(self, section: Section, state: B) -> list[Inside]:
        """List the trains inside, with the movements of closed tracks."""
        movements = (Inside(m.train, section.id, m.came_from, m.towards) for m in state.movements)
        return [*self.inside(section, state), *movements]

    def numbers(self, state: B) -> set[str]:
        return self.named(state) | {movement.train for movement in state.movements}

    def view(self, section: Section, state: B) -> SystemView:
        """Add the closures and their movements to what the system describes."""
        view = self.describe(section, state)
        for name, track in view["tracks"].items():
            track["closure"] = None
            if closure := state.closure(name):
                inside = closure.movements
                track["closure"] = {
                    "stage": closure.stage.value,
                    "in_charge": closure.in_charge,
                    "purpose": closure.purpose or None,
                    "why": closure.why or None,
                    "until": closure.until.isoformat() if closure.until else None,
                    "movements": [each.train for each in inside],
                }
                track["trains"] += [each.train for each in inside]
                track["places"] += [
                    place(m.train, "inside", m.came_from, m.towards) for m in inside
                ]
        return view
