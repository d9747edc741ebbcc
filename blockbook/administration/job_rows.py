"""Names the background jobs for the installation's page."""

from django.utils.translation import gettext_lazy as _

from blockbook.background.standing import Standing, standings

TITLES = {
    "blockbook.training.chores.work_the_robots": _("Working the robots"),
    "blockbook.webhooks.chores.send_webhooks": _("Sending webhooks"),
    "blockbook.hall_clocks.keep": _("Keeping the hall clocks"),
    "blockbook.alerts.chores.watch_the_lines": _("Watching for what takes too long"),
    "blockbook.evidence.chores.make_checkpoints": _("Making checkpoints"),
    "blockbook.alerts.chores.escalate": _("Mailing unacknowledged alerts"),
    "blockbook.inquiry.chores.keep_states": _("Storing past states"),
    "blockbook.alerts.chores.check_the_server_clock": _("Checking the server’s clock"),
    "blockbook.people.remove_expired_sessions": _("Removing expired sign-ins"),
}


def job_rows() -> list[tuple[str, Standing]]:
    return [(str(TITLES.get(each.job.name, each.job.name)), each) for each in standings()]
