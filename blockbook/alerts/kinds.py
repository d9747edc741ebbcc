"""Lists the kinds of alert, the worst first, and the operation that ends some of them."""

from django.utils.translation import gettext_lazy as _

from interlock.engine import watchdogs
from interlock.section import bad_track

DANGER, WARNING, NOTE = "danger", "warning", "note"
SERVER_CLOCK = "server_clock"
JOBS_OVERDUE = "jobs_overdue"

KINDS = {
    "traffic_stopped": (DANGER, _("Traffic stopped")),
    watchdogs.OVERDUE: (DANGER, _("Train overdue")),
    "train_in_two_places": (DANGER, _("Train in two places")),
    "overblocked": (DANGER, _("Overblocked")),
    JOBS_OVERDUE: (WARNING, _("Background work overdue")),
    watchdogs.UNANSWERED: (WARNING, _("No answer")),
    "clock_discrepancy": (WARNING, _("Clocks disagree")),
    SERVER_CLOCK: (WARNING, _("Server clock wrong")),
    watchdogs.SEAL_OVERDUE: (WARNING, _("Seal broken too long")),
    "seal_broken": (WARNING, _("Seal broken")),
    "fault": (WARNING, _("Fault")),
    watchdogs.WORKS_OVERRUN: (WARNING, _("Works past their end")),
    watchdogs.CLOSURE_OVERDUE: (WARNING, _("Track closed too long")),
    watchdogs.DRIVERS_UNTOLD: (NOTE, _("Drivers not told")),
    bad_track.BOARDS_DUE: (NOTE, _("Speed boards due")),
    watchdogs.THREE_DAYS: (NOTE, _("Speed boards due")),
    watchdogs.TEST_MISSED: (NOTE, _("Detonator test missed")),
}

RESOLVED_BY = {
    "clock_discrepancy": "clocks_corrected",
    "traffic_stopped": "resume_traffic",
    "fault": "repair",
    "seal_broken": "repair",
    bad_track.BOARDS_DUE: "place_speed_boards",
    watchdogs.THREE_DAYS: "place_speed_boards",
}
