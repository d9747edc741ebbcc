"""Tells a trainee, who has no window to look out of, whether the train has really come."""

from dataclasses import dataclass
from typing import cast

from blockbook.desk.buttons import Lane
from blockbook.desk.panels import Panel
from blockbook.lines.clock import line_clock
from blockbook.training.mishaps import stranded
from blockbook.training.simulated_trains import Trains
from interlock.model.rulebook import Meaning


@dataclass(frozen=True)
class Sighting:
    arrived: bool
    expected: str = ""
    """The line's clock will show this when the train comes, and the page then looks again."""


def sighting(panel: Panel, lane: Lane) -> Sighting | None:
    """It is worked out once for a page, so that the lane shows what its receipt says."""
    if lane.track not in panel.sightings:
        panel.sightings[lane.track] = _look_out(panel, lane)
    return cast(Sighting | None, panel.sightings[lane.track])


def _look_out(panel: Panel, lane: Lane) -> Sighting | None:
    button, section, line = lane.main, panel.section.id, panel.desk.visit.line
    # A meeting's trains are real models, and only the operator can see where they are.
    if not (panel.layout.kind == "training" and button and button.vouches_complete):
        return None
    if button.means is Meaning.EMERGES:
        return None
    if any(each.train == button.train for each in stranded(panel.desk.mishaps, section)):
        return Sighting(arrived=False)
    trains = Trains(line, line_clock(line))
    trains.planned = list(panel.desk.planned)
    if (moment := trains.reaches(panel.post.id, section, button.train)) is None:
        return None
    return Sighting(moment <= trains.now, f"{moment.astimezone(panel.layout.zone):%H:%M:%S}")
