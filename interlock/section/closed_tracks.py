"""What a closed track means for the other rules. Its own steps are in `post.closures` (ours)."""

from dataclasses import replace

from interlock.model.articles import ours
from interlock.model.fields import Choice
from interlock.model.rulebook import B, Move
from interlock.model.state import Stop
from interlock.model.words import gettext_noop as _

RULE = ours(_("A closed track"))
FAILED, COMES_BACK, WORKS_TRAIN = "failed_train", "comes_back", "works_train"
SHUNT, ABSENT_POST = "shunt", "absent_post"
PURPOSE = Choice(
    "purpose",
    _("Purpose"),
    {
        FAILED: _("a train has failed"),
        COMES_BACK: _("a train comes back"),
        WORKS_TRAIN: _("a works train"),
        SHUNT: _("shunting"),
        ABSENT_POST: _("a block post does not answer"),
    },
    required=False,
    applies=lambda *place: False,
)
NOT_OPEN = _("The track is closed, or is being closed or reopened. This waits until it is open.")


def as_during_a_stop(move: Move[B], track: str) -> Move[B]:
    """Show a step of a track that is not open a stop, so that every system holds it back alike."""
    if move.state.stop or not move.state.closure(track):
        return move
    return replace(move, state=replace(move.state, stop=Stop("other")))
