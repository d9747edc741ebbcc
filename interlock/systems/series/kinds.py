"""The three systems side by side. All else that they do is shared."""

from dataclasses import dataclass

from interlock.model.words import gettext_noop as _

BLOCK, PASSAGE, UNBLOCK = "block", "passage", "unblock"
RED, WHITE = "red", "white"
REAR, OWN, NEXT = "rear", "own", "next"

Turning = tuple[str, str, str]
"""Whose window, which, and the colour that it turns."""


@dataclass(frozen=True)
class Kind:
    label: str
    normal: str
    windows_behind: tuple[str, ...]
    """Those for the block in rear. For the block ahead, each has a block window."""
    blocks_behind: tuple[Turning, ...]
    """What `block` does for the block that the train has left."""
    blocks_ahead: tuple[Turning, ...]
    """And for the one that it has entered."""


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
