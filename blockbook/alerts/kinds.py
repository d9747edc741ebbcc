"""What ends each kind of alert, where that is one operation."""

RESOLVED_BY = {
    "clock_discrepancy": "clocks_corrected",
    "traffic_stopped": "resume_traffic",
    "fault": "repair",
    "seal_broken": "repair",
}
