"""The shape of a section's state as the API, the desk and the drawings get it.

These are plain dictionaries, because the API sends them as they are. A key that is not required
is present only under the block systems that have the thing.
"""

from typing import Any, Literal, NotRequired, TypedDict

Standing = Literal["offered", "accepted", "inside", "arrived"]
TrainPlace = TypedDict("TrainPlace", {"train": str, "standing": Standing, "from": str, "to": str})
BlockView = TypedDict(
    "BlockView", {"from": str, "to": str, "phase": str | None, "trains": list[str]}
)


def place(train: str, standing: Standing, came_from: str, towards: str) -> TrainPlace:
    return {"train": train, "standing": standing, "from": came_from, "to": towards}


class SignalsView(TypedDict):
    """The two signals of a post with a coupled instrument."""

    block: str
    end: str
    lever: str
    pulled: bool
    collar: bool


class ClosureView(TypedDict):
    stage: str
    in_charge: str
    purpose: str | None
    why: str | None
    until: str | None
    movements: list[str]


class TrackView(TypedDict):
    trains: list[str]
    places: list[TrainPlace]
    closure: NotRequired[ClosureView | None]
    """`System.view` adds this to every track that a system describes."""
    windows: NotRequired[dict[str, dict[str, str]]]
    signals: NotRequired[dict[str, SignalsView | str]]
    # A track that is worked by announcements has these four.
    phase: NotRequired[str]
    train: NotRequired[str | None]
    sender: NotRequired[str | None]
    wrong_line: NotRequired[bool]
    waiting: NotRequired[dict[str, str]]
    """Where a refused offer waits, this gives the train of each sender that has one."""
    # A track of a block series has the rest.
    posts: NotRequired[list[str]]
    blocks: NotRequired[list[BlockView]]
    out: NotRequired[list[str]]
    owes: NotRequired[list[str]]
    asked: NotRequired[list[str]]
    proposals: NotRequired[dict[str, list[str]]]


class RemedyStepView(TypedDict):
    post: str
    ops: list[str]
    part: str | None


class RemedyView(TypedDict):
    article: str
    done: int
    steps: list[RemedyStepView]


class NoticeView(TypedDict):
    post: str
    text: str
    towards: str | None
    held_by: list[str]


class SystemView(TypedDict):
    """The part of a section that its block system describes."""

    working: Literal["telephone", "instruments"]
    tracks: dict[str, TrackView]
    seal_broken: NotRequired[bool]
    remedy: NotRequired[RemedyView | None]
    fog: NotRequired[bool]
    unlocked: NotRequired[list[str]]
    notices: NotRequired[list[NoticeView]]


class StopView(TypedDict):
    reason: str
    confirmed_clear: list[str]
    confirmed_empty: list[str]


class BadTrackView(TypedDict):
    km: list[float] | None
    caution_signals: bool
    boards: bool
    told: list[str]


class AuthorityView(TypedDict):
    kind: str
    track: str
    post: str
    train: str | None
    lever: str | None


class SectionView(SystemView):
    authorities: list[AuthorityView]
    stopped: bool
    stop: StopView | None
    bad_track: BadTrackView | None
    due: list[dict[str, Any]]
    """Each item is an operation that can be sent as it is, so its keys depend on the step."""
