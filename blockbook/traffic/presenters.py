"""Says in a few words how a passage stands, for the pages."""

from django.utils.translation import gettext_lazy as _

from blockbook.traffic.runs import Outcome

OUTCOMES = {
    Outcome.OFFERED: _("offered"),
    Outcome.REFUSED: _("refused"),
    Outcome.CANCELLED: _("cancelled"),
    Outcome.UNDER_WAY: _("in the section"),
    Outcome.ARRIVED: _("arrived"),
    Outcome.RETURNED: _("came back"),
    Outcome.RESET: _("taken off by a reset"),
    Outcome.RETRACTED: _("reported out untruly"),
}
