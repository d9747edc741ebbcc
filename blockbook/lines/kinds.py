"""Explains the kinds of line to somebody who must choose one for good."""

from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

KINDS = {
    "live": (
        capfirst(_("live")),
        _("For real trains, by the real clock. Its journal can never be deleted."),
    ),
    "training": (
        _("Training"),
        _("For practice, with robots, a fast clock and an instructor. It can be deleted."),
    ),
    "meeting": (
        _("Meeting"),
        _("For a model railway: like a training line, and guests can join. It can be deleted."),
    ),
}
