"""Defines the E.S. 460 texts (art. 103, 105). An answer repeats the content."""

from dataclasses import dataclass

from interlock.model.frame_state import Message, Round, Stage
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.post.frame.route_table import POINTS, POSITION, Frame, route

FREE = "free"


@dataclass(frozen=True)
class Form:
    label: str
    exchange: str
    """The form is for works on `points` or a `bolt`."""
    needs: tuple[str, ...]
    sent: Stage
    answered: Stage
    message: str
    answer: str
    with_journey: str = ""
    """This is the message of a request that says from where to where the train runs."""


FORMS = {
    "set_points": Form(
        _("Set the points"),
        "points",
        ("lever", "position", "signal", "train"),
        Stage.ASKED,
        Stage.RELEASED,
        _(
            "Set points {points} {position} for train {train}."
            " Signal lever {signal} is to be released."
        ),
        _("I have set points {points} {position}. Release signal lever {signal}."),
        _(
            "Set points {points} {position} for train {train} from {start} to {end}."
            " Signal lever {signal} is to be released."
        ),
    ),
    "lever_restored": Form(
        _("Signal lever restored"),
        "points",
        ("lever",),
        Stage.RESTORED,
        Stage.WORKING,
        _("Signal lever {signal} is back at normal, and collared."),
        _("Understood. Signal lever {signal} is back at normal, and collared."),
    ),
    "bolt_points": Form(
        _("Bolt the points"),
        "bolt",
        ("lever", "position", "signal", "train"),
        Stage.ASKED,
        Stage.RELEASED,
        _(
            "Bolt points {points} {position} for train {train}."
            " Signal lever {signal} is to be released."
        ),
        _("Points {points} are bolted {position}. Release signal lever {signal}."),
        _(
            "Bolt points {points} {position} for train {train} from {start} to {end}."
            " Signal lever {signal} is to be released."
        ),
    ),
    "bolt_restored": Form(
        _("Bolt lever restored"),
        "bolt",
        ("lever",),
        Stage.RESTORED,
        Stage.WORKING,
        _("The bolt lever of points {points} is back at normal."),
        _("Understood. The bolt lever of points {points} is back at normal."),
    ),
}


def form_words(frame: Frame, text: str, message: Message, asked: Round, **more: str) -> Phrase:
    """Fill in a form. A bolt is named by its points, if the route table gives them."""
    points, position = message.works, asked.position
    needed = route(frame, asked.signal)
    for lever in frame[message.works].needs:
        if frame[lever].kind == POINTS and frame[message.works].kind != POINTS:
            points, position = lever, needed.get(lever, position)
    return say(
        text,
        points=points,
        position=POSITION.word(position),
        signal=asked.signal,
        train=message.train,
        **more,
    )
