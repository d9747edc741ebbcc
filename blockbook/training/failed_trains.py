"""Follows a train that an instructor has failed, from its entry until its track is closed."""

from blockbook.journal.models import Entry
from blockbook.journal.record import ACCEPTED
from blockbook.lines.models import Line
from blockbook.training.models import Mishap
from interlock import Layout, LineState
from interlock.engine.catalogue import system_of
from interlock.engine.meanings import omits, operations_meaning, train_event
from interlock.model.rulebook import Meaning
from interlock.post.closures.stages import AGREE_CLOSING, CLOSE_TRACK

Stage = Mishap.Stage
ROBOT = "robot"
"""A robot's actor id starts with this. It is also `reported_as` if a robot closed the track."""


def by_a_robot(entry: Entry) -> bool:
    return entry.record.operation.actor.id.startswith(f"{ROBOT}:")


def running(layout: Layout, state: LineState, section: str) -> dict[str, str]:
    """Give the track of each train that runs in the section on an ordinary authority."""
    described = system_of(layout, section).describe(
        layout.sections[section], state.sections[section]
    )
    running = ("inside", "accepted") if omits(layout, section, Meaning.ENTERS) else ("inside",)
    places = ((name, p) for name, track in described["tracks"].items() for p in track["places"])
    return {place["train"]: name for name, place in places if place["standing"] in running}


def _last_before(line: Line, entry: Entry, ops: list[str], **more: str) -> Entry | None:
    earlier = line.entries.filter(section=entry.section, outcome=ACCEPTED, seq__lt=entry.seq)
    return earlier.filter(op__in=ops, **more).order_by("-seq").first()


def _track_entered(line: Line, entry: Entry, towards: str) -> str:
    section = line.layout.sections[entry.section]
    offer = _last_before(line, entry, operations_meaning(Meaning.OFFERS), train=entry.train)
    wrong_line = offer and offer.record.operation.fields.get("wrong_line")
    return section.track_towards(section.far_end(towards) if wrong_line else towards)


def _closes_its_track(line: Line, mishap: Mishap, entry: Entry) -> bool:
    towards = entry.record.operation.fields.get("towards", "")
    track = line.layout.sections[mishap.section].track_towards(towards)
    return (entry.op, track) == (AGREE_CLOSING.op, mishap.track)


def follow(line: Line, mishap: Mishap, entry: Entry) -> None:
    """Bring the mishap up to date with one accepted entry of its section."""
    operation = entry.record.operation
    event = train_event(line.layout_at(entry.seq), operation)
    meaning, its_own = event and event.meaning, entry.train == mishap.train
    if mishap.stage == Stage.ARMED:
        unreported = omits(line.layout_at(entry.seq), mishap.section, Meaning.ENTERS)
        if event and (meaning is Meaning.ENTERS or (unreported and meaning is Meaning.ACCEPTS)):
            mishap.stage, mishap.shown_at = Stage.SHOWING, operation.now
            mishap.train, mishap.track = entry.train, _track_entered(line, entry, event.towards)
    elif _closes_its_track(line, mishap, entry):
        mishap.stage, mishap.noticed_at = Stage.NOTICED, operation.now
        mishap.noticed_seq = entry.seq
        in_charge = line.layout.sections[mishap.section].far_end(entry.post)
        proposal = _last_before(line, entry, [CLOSE_TRACK.op], post=in_charge)
        mishap.reported_as = ROBOT if proposal and by_a_robot(proposal) else ""
    elif meaning is Meaning.RENUMBERS and its_own:
        mishap.train = operation.fields["becomes"]
    elif meaning is Meaning.RESETS or (meaning in (Meaning.LEAVES, Meaning.CANCELS) and its_own):
        # The train is off the record, so there is nothing left to notice.
        mishap.stage = Stage.WITHDRAWN
