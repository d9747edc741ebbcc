"""One direction of a block series, arranged as a post's desk draws it."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from interlock import Layout, Post
from interlock.model.views import TrackView

# The windows are in running order: the block in rear, then the block ahead.
WINDOWS = {
    "unblock": pgettext_lazy("name of a window", "Unblock"),
    "passage": pgettext_lazy("name of a window", "Passage"),
    "block": pgettext_lazy("name of a window", "Block"),
}
PHASES = {"closed": _("closed"), "opened": _("opened"), "occupied": _("occupied")}
ROW_HEIGHT, CABINET_WIDTH, WINDOW_PITCH = 100, 224, 72


@dataclass(frozen=True)
class Direction:
    layout: Layout
    track: TrackView
    here: str
    row: int
    rightwards: bool
    """This matches the orientation of the section's drawing."""

    @property
    def end(self) -> Post:
        return self.layout.posts[self.track["posts"][-1]]

    @property
    def y(self) -> int:
        return self.row * ROW_HEIGHT

    @property
    def out(self) -> bool:
        return self.here in self.track["out"]

    @property
    def aspect(self) -> str:
        return "open" if self.out else str(self.track["signals"][self.here])

    @property
    def windows(self) -> list[dict[str, Any]]:
        colours = self.track["windows"].get(self.here, {})
        parts = [part for part in WINDOWS if part in colours]
        left = (CABINET_WIDTH - WINDOW_PITCH * (len(parts) - 1)) // 2
        return [
            {"part": p, "name": WINDOWS[p], "colour": colours[p], "x": left + i * WINDOW_PITCH}
            for i, p in enumerate(parts if self.rightwards else reversed(parts))
        ]

    @property
    def strip(self) -> list[dict[str, Any]]:
        """List the posts in running order, each with the block beyond it."""
        track, strip, rail = self.track, [], ""
        starting_at = {block["from"]: block for block in track["blocks"]}
        for post in track["posts"]:
            block = starting_at.get(post)
            if block:
                # The windows show "opened" until the rear post blocks, even with a train inside.
                rail = "occupied" if block["trains"] else block["phase"] or ""
            strip.append(
                {
                    "post": self.layout.posts[post],
                    "here": post == self.here,
                    "out": post in track["out"],
                    "owes": post in track["owes"],
                    "asked": post in track["asked"],
                    "proposes": post in track["proposals"],
                    "block": block,
                    # A switched-out post lies inside the block that began before it.
                    "rail": rail,
                    "words": block and PHASES.get(block["phase"] or rail, _("no train")),
                }
            )
        return strip
