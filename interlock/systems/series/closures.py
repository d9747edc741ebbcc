"""What closing one track of a block series needs, and what it does to the windows (ours)."""

from collections.abc import Iterable
from dataclasses import replace

from interlock.model.layout import Layout, Section
from interlock.model.operation import Settled
from interlock.model.rulebook import Note
from interlock.model.words import Phrase, say
from interlock.model.words import gettext_noop as _
from interlock.systems.series.blocks import OVERBLOCKED
from interlock.systems.series.boxes import Box, InSeries, SeriesState, here, normal_box
from interlock.systems.series.passages import SPLIT_BUTTON


def put_to_rest(section: Section, state: SeriesState, track: str, seal: bool) -> SeriesState:
    rested = tuple(
        Box(box.post, out=True, clear=True) if box.out else normal_box(section, box.post, track)
        for box in state.towards(track)
    )
    chains = tuple(rested if chain[-1].post == track else chain for chain in state.chains)
    return replace(state, chains=chains, seal_broken=state.seal_broken or seal)


def before_closing(
    layout: Layout, section: Section, state: SeriesState, track: str
) -> Iterable[Phrase]:
    """Only these signals can let a train in that is not on record."""
    for index, box in enumerate(state.towards(track)[:-1]):
        post = layout.posts[box.post]
        if box.clear and not box.out and (index == 0 or post.marks.get(SPLIT_BUTTON.name)):
            yield say(_("The signal at {post} stands clear."), post=post.name)


def closure_helps(move: InSeries, code: str) -> bool:
    return code == "already_asked" or (code == "block_window_red" and bool(here(move).own.ahead))


def ends_overblocking(section: Section, track: str) -> Iterable[Note]:
    return (Settled(OVERBLOCKED, section.id, f"{post}:{track}") for post in section.posts)
