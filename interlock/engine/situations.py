"""Sorts the operations by the situation in which a person looks for them."""

from interlock.model.words import gettext_noop as _

USUAL = _("Working a train")
SITUATIONS = {
    USUAL: "",
    _("A change of plan, or a slip"): "cancel cancel_ack withdraw_acceptance renumber",
    _("Danger, and stopped traffic"): "stop_traffic confirm_clear resume_traffic",
    _("A failed train, works or shunting"): (
        "close_track agree_closing admit report_out reopen_track agree_reopening"
    ),
    _("A fault of the instruments or clocks"): (
        "report_fault understood break_seal hand_operate hand_release release_in_error"
        " no_release_sent return_release repair clocks_corrected"
    ),
    _("Track in bad condition"): (
        "report_bad_track tell_of_bad_track place_caution_signals place_speed_boards"
        " start_track_work lift_restriction"
    ),
    _("Switching a post out or in"): (
        "propose_switch agree_switch withdraw_switch switch_out switch_in"
    ),
    _("Fog, bridges and sidings"): "set_fog unlock_coupling lock_coupling",
    _("Orders, notices and remarks"): "issue_order post_notice withdraw_notice remark",
}
_BY_OP = {op: situation for situation, ops in SITUATIONS.items() for op in ops.split()}


def situation_of(op: str) -> str:
    """Return the catalogue text of the heading under which the operation stands."""
    return _BY_OP.get(op, USUAL)
