"""Each guard of the three systems, by a sequence whose last step it alone refuses first."""

from dataclasses import replace

import pytest

from interlock import explain
from interlock.model.state import Order
from interlock.systems import SYSTEMS
from interlock.systems.series.boxes import Place
from tests.series.bench import STOP, Series, agreed, m_out, m_out_and_in, opened, passes, through

SPLIT, BRIDGE = {"split_button": True}, {"coupling": "bridge"}
PASS, END = "m train_passes train=1 complete=true", "m train_ends train=1 complete=true"
CLEAR_A, UNLOCK = "a clear_signal", "m unlock_coupling"
ORDER_A, ORDER_M = "a issue_order form=422 train=1", "m issue_order form=422 train=1"


def owing(series):
    """No traffic leaves a post owing with both blocks free: this guard stands behind the others."""
    state = Place(series.state.sections["s"], "b", "m").changed(owes_ahead=True).state
    series.state = series.state.with_section("s", state)


def divided_at_a(series):
    """Only in system II does a train start where another can have been seen divided."""
    state = Place(series.state.sections["s"], "b", "a").changed(divided="1").state
    series.state = series.state.with_section("s", state)


def holding(post):
    """For a guard that stands behind the others: traffic alone leaves no such order."""

    def give(series):
        state = replace(series.state.sections["s"], orders=(Order(post, "1", "b", "block"),))
        series.state = series.state.with_section("s", state)

    return give


def sequences(s):
    """By operation and code. A first item that is no step gives the marks of post m."""
    out, in_rear = m_out(s), through(s, "a")
    at_m = (*in_rear, *opened(s, "m"), "m clear_signal")
    pulled = (*opened(s, "a"), CLEAR_A, "a replace_signal")
    ready = (*agreed("m"), *opened(s, "m"), *opened(s, "a"))
    both_out = (
        *(*agreed("n"), *opened(s, "n"), *opened(s, "m"), "n switch_out"),
        *(*agreed("m", "a", "b"), *opened(s, "a"), "m switch_out"),
    )
    leaves_a = (CLEAR_A, "a train_passes train=1", "a replace_signal")
    passes_n = (*passes(s, "n"), "n block")
    worked = "clear_signal replace_signal block hand_release switch_out ask_unblock unblock"
    return {
        **{(op, "post_switched_out"): (*out, f"m {op}") for op in worked.split()},
        ("clear_signal", "signal_clear"): ("b clear_signal", "b clear_signal"),
        ("clear_signal", "block_owed"): (*in_rear, *passes(s, "m"), "m clear_signal"),
        ("clear_signal", "order_stands"): (*opened(s, "a"), ORDER_A, CLEAR_A),
        ("clear_signal", "traffic_stopped"): (*opened(s, "a"), STOP, "b clear_signal", CLEAR_A),
        ("clear_signal", "block_window_red"): (*in_rear, CLEAR_A),
        ("clear_signal", "one_pull_lock"): (*pulled, CLEAR_A),
        ("clear_signal", "coupling_unlocked"): (BRIDGE, UNLOCK, *opened(s, "m"), "m clear_signal"),
        ("train_passes", "post_switched_out"): (*out, PASS),
        ("train_passes", "no_split_button"): (*at_m, "m train_passes train=2 starts_here=true"),
        ("train_passes", "signal_at_danger"): (*in_rear, PASS),
        ("train_passes", "order_stands"): (*opened(s, "a"), ORDER_A, "a train_passes train=2"),
        ("train_passes", "divided_train_ahead"): (
            *(SPLIT, *at_m, "m train_passes train=1 complete=false"),
            "m train_passes train=2 starts_here=true",
        )
        if s == "ns-2"
        else (*opened(s, "a"), CLEAR_A, divided_at_a, "a train_passes train=2"),
        ("train_passes", "block_owed"): (*opened(s, "a"), *leaves_a[:2], "a train_passes train=2"),
        ("train_passes", "wrong_train"): (*at_m, "m train_passes train=2 complete=true"),
        ("train_passes", "train_on_this_track"): (
            *through(s, "am"),
            *opened(s, "a"),
            *leaves_a[:2],
        ),
        ("train_passes", "tail_signal_unchecked"): (*at_m, "m train_passes train=1"),
        ("train_ends", "post_switched_out"): (SPLIT, *out, END),
        ("train_ends", "no_split_button"): (*in_rear, END),
        ("train_ends", "signal_clear"): (SPLIT, *at_m, END),
        ("train_ends", "block_owed"): (SPLIT, *in_rear, END, END),
        ("train_ends", "wrong_train"): (SPLIT, END),
        ("train_ends", "tail_signal_unchecked"): (SPLIT, *in_rear, "m train_ends train=1"),
        ("replace_signal", "signal_at_danger"): ("m replace_signal",),
        ("replace_signal", "signal_stays_clear"): (*m_out_and_in(s), "m replace_signal"),
        ("block", "no_block_owed"): ("m block",),
        ("block", "signal_clear"): (*at_m, PASS, "m block"),
        ("block", "passage_window_white"): (*passes(s, "a"), *passes(s, "m"), "m block"),
        ("hand_release", "no_block_ahead"): ("b hand_release",),
        ("hand_release", "signal_clear"): (*pulled[:-1], "a hand_release"),
        ("hand_release", "block_owed"): (*passes(s, "a"), *passes(s, "m"), "a hand_release"),
        ("hand_release", "order_stands"): (*pulled[:-1], ORDER_A, pulled[-1], "a hand_release"),
        ("hand_release", "traffic_stopped"): (*pulled, STOP, "a hand_release"),
        ("hand_release", "block_occupied"): (*in_rear, "a hand_release"),
        ("hand_release", "nothing_to_release"): (*in_rear, *passes(s, "m"), "a hand_release"),
        ("propose_switch", "end_post"): ("a propose_switch",),
        ("propose_switch", "already_proposed"): ("m propose_switch",) * 2,
        ("propose_switch", "post_has_coupling"): (BRIDGE, "m propose_switch"),
        ("withdraw_switch", "not_proposed"): ("m propose_switch", *["m withdraw_switch"] * 2),
        ("agree_switch", "not_proposed"): ("a agree_switch subject=m",),
        ("agree_switch", "not_a_neighbour"): agreed("m", "b"),
        ("agree_switch", "already_agreed"): agreed("m", "a", "a"),
        ("switch_out", "not_proposed"): ("m switch_out",),
        ("switch_out", "not_agreed"): (*agreed("m", "a"), "m switch_out"),
        ("switch_out", "traffic_stopped"): (*ready, STOP, "m switch_out"),
        ("switch_out", "order_stands"): (SPLIT, *ready, ORDER_M, "m switch_out")
        if s == "ns-2"
        else (*ready, holding("m"), "m switch_out"),
        ("switch_out", "train_between"): (*in_rear, *agreed("m"), "m switch_out"),
        ("switch_out", "rear_owes_block"): (
            *(*passes(s, "a"), *passes(s, "m"), *passes(s, "n"), *agreed("m"), "m switch_out"),
        ),
        ("switch_out", "rear_locked"): (
            *(*in_rear, *passes(s, "m"), *passes(s, "n"), *agreed("m"), "m switch_out"),
        ),
        ("switch_out", "block_owed"): (
            *(SPLIT, "m clear_signal", "m train_passes train=1 starts_here=true"),
            *(*passes(s, "n"), *agreed("m"), "m switch_out"),
        )
        if s == "ns-2"
        else (*ready, owing, "m switch_out"),
        ("switch_out", "block_window_red"): (
            *(*through(s, "am"), *passes(s, "n"), *opened(s, "a"), *agreed("m"), "m switch_out"),
        ),
        ("switch_out", "switching_order"): (*ready, "n propose_switch", "m switch_out"),
        ("switch_in", "post_in_service"): (*ready, "m switch_in"),
        ("switch_in", "not_proposed"): (*out, "m switch_in"),
        ("switch_in", "not_agreed"): (*out, *agreed("m", "n"), "m switch_in"),
        ("switch_in", "traffic_stopped"): (*out, *agreed("m"), STOP, "m switch_in"),
        ("switch_in", "train_between"): (*out, *agreed("m"), *leaves_a, "m switch_in"),
        ("switch_in", "rear_owes_block"): (
            *out,
            *agreed("m"),
            *leaves_a,
            *passes(s, "n"),
            "m switch_in",
        ),
        ("switch_in", "rear_locked"): (
            *(*out, *agreed("m"), *leaves_a, "a block", *passes_n[:-1], "m switch_in"),
        ),
        ("switch_in", "switching_order"): (
            *(*both_out, "m propose_switch", *agreed("n", "a", "b"), "n switch_in"),
        ),
        ("post_notice", "too_many_notices"): [f"m post_notice text={n}" for n in range(21)],
        ("withdraw_notice", "no_such_notice"): ("m post_notice text=x", "m withdraw_notice text=y"),
        ("ask_unblock", "no_block_ahead"): ("b ask_unblock",),
        ("ask_unblock", "traffic_stopped"): (STOP, "a ask_unblock"),
        ("ask_unblock", "block_window_white"): (*opened(s, "a"), "a ask_unblock"),
        ("ask_unblock", "already_asked"): ("a ask_unblock",) * 2,
        ("unblock", "traffic_stopped"): ("a ask_unblock", STOP, "m unblock"),
        ("unblock", "not_asked"): ("m unblock",),
        ("unblock", "block_not_closed"): (*in_rear, *opened(s, "a")),
        ("unblock", "coupling_unlocked"): (BRIDGE, UNLOCK, *opened(s, "a")),
        ("unblock", "fog_working"): ("a set_fog on=true", *opened(s, "a")),
        ("unblock", "switching_order"): ("m propose_switch", *opened(s, "a")),
        ("unlock_coupling", "no_coupling"): (UNLOCK,),
        ("unlock_coupling", "coupling_unlocked"): (BRIDGE, UNLOCK, UNLOCK),
        ("unlock_coupling", "block_not_closed"): (
            *(BRIDGE, "n ask_unblock towards=a", "m unblock towards=a", UNLOCK),
        ),
        ("unlock_coupling", "signal_clear"): (BRIDGE, *opened(s, "m"), "m clear_signal", UNLOCK),
        ("unlock_coupling", "movement_inside"): (
            *(BRIDGE, "a close_track text=x", "b agree_closing", "a admit train=1", UNLOCK),
        ),
        ("unlock_coupling", "order_stands"): (BRIDGE, holding("m"), UNLOCK),
        ("lock_coupling", "coupling_locked"): (BRIDGE, UNLOCK, *["m lock_coupling"] * 2),
        ("confirm_clear", "not_stopped"): ("a confirm_clear",),
        ("confirm_clear", "not_an_end_post"): (STOP, "m confirm_clear"),
        ("resume_traffic", "not_stopped"): ("a resume_traffic text=x",),
        ("resume_traffic", "not_confirmed"): (STOP, "a resume_traffic text=x"),
        ("repair", "no_fault"): ("m repair",),
    }


REFUSED = {
    (system, step.op, guard.code): table[step.op, guard.code]
    for system in ("ns-1", "ns-2", "ns-3")
    for table in [sequences(system)]
    for step in SYSTEMS[system].steps
    for guard in step.guards
}


@pytest.mark.parametrize("guard", REFUSED, ids="-".join)
def test_the_series_refuses(guard):
    *before, last = REFUSED[guard]
    marks = before.pop(0) if before and isinstance(before[0], dict) else {}
    series = Series(guard[0], **marks)
    for step in before:
        step(series) if callable(step) else series.do(step)
    try:
        refusal = series.refusal(last)
    except Exception as error:
        raise AssertionError(f"{last} was not refused") from error
    assert refusal.code == guard[2], last
    assert str(explain(refusal)).endswith(".")
