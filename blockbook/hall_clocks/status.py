"""Says how the clock that a line follows is doing."""

from django.utils import timezone

from blockbook.hall_clocks import lease
from blockbook.hall_clocks.following import LOST_AFTER
from blockbook.hall_clocks.models import FollowedClock

STATES = WAITING, FOLLOWING, LOST, WENT_BACK = "waiting", "following", "lost", "went_back"


def state_of(clock: FollowedClock) -> str:
    # With every worker down nobody is left to mark the clock as lost, but the lease shows it.
    listened = max(clock.since, lease.ended_at() or clock.since)
    if clock.lost or timezone.now() - listened >= LOST_AFTER:
        return LOST
    if clock.went_back_to is not None:
        return WENT_BACK
    return FOLLOWING if clock.taken_up else WAITING
