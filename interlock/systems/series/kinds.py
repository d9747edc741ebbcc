"""Lists how the three systems differ. Everything else is shared."""

from dataclasses import dataclass

from interlock.model.words import gettext_noop as _

BLOCK, PASSAGE, UNBLOCK = "block", "passage", "unblock"
RED, WHITE = "red", "white"
REAR, OWN, NEXT = "rear", "own", "next"

Turning = tuple[str, str, str]
"""A turning is (whose window, which window, new colour)."""


@dataclass(frozen=True)
class Kind:
    label: str
    normal: str
    windows_behind: tuple[str, ...]
    """These serve the block in rear. The block ahead always has a block window."""
    blocks_behind: tuple[Turning, ...]
    """`block` turns these for the block that the train has left."""
    blocks_ahead: tuple[Turning, ...]
    """`block` turns these for the block that it has entered."""


KINDS = {
    "ns-1": Kind(
        _("NS block system I"),
        normal=WHITE,
        windows_behind=(),
        blocks_behind=((REAR, BLOCK, WHITE),),
        blocks_ahead=((OWN, BLOCK, RED),),
    ),
    "ns-2": Kind(
        _("NS block system II"),
        normal=WHITE,
        windows_behind=(PASSAGE,),
        blocks_behind=((REAR, BLOCK, WHITE), (OWN, PASSAGE, WHITE)),
        blocks_ahead=((OWN, BLOCK, RED), (NEXT, PASSAGE, RED)),
    ),
    "ns-3": Kind(
        _("NS block system III"),
        normal=RED,
        windows_behind=(UNBLOCK, PASSAGE),
        blocks_behind=((OWN, UNBLOCK, RED),),
        blocks_ahead=((OWN, BLOCK, RED), (NEXT, PASSAGE, RED)),
    ),
}
