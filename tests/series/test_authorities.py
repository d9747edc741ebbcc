"""The E.S. 422, bad track and divided trains in a block series."""

import pytest

from interlock import Refusal, explain
from interlock.post.handover import reminders
from tests.frame.box import pull
from tests.railway import description
from tests.rules.bench import Bench
from tests.series.bench import RESET, STOP, Series, m_out, opened, passes, through
from tests.series.test_guards import REFUSED

EVERY_SYSTEM = pytest.mark.parametrize("system", ["ns-1", "ns-2", "ns-3"])
RESUME = ("a confirm_clear", "b confirm_clear", "a resume_traffic text=x")
NO_378 = "no_order_for_bad_track"


def order(post, train=1, more=""):
    return f"{post} issue_order form=422 train={train} {more}"


def assert_no_order(series, words, because):
    """Whatever the block has against an order, the code is the same and the words differ."""
    refusal = series.refusal(words)
    assert refusal.code == "order_round_the_block"
    assert because in str(refusal.obstacle), words


def undirected(*steps, line="ns-2", **changes):
    """The steps run towards b. What is asked afterwards names no direction by itself."""
    bench = Bench(line, **changes)
    bench.do(*(f"{step} towards=b" for step in steps))
    return bench


@EVERY_SYSTEM
def test_a_train_runs_the_whole_series_on_orders(system):
    series = Series(system)
    for post in "amnb":
        series.do(*opened(system, post), order(post))
        assert series.authorities() == [f"order {post} 1"]
        assert series.due() == [f"{post} train_passes"]
        assert "train 1 holds an E.S. 422" in series.hand_over("n")
        series.do(f"{post} train_passes train=1 complete=true", f"{post} block")
    assert series.state == Series(system).state


@EVERY_SYSTEM
@pytest.mark.parametrize("signal", ["block", "end", "s:end", "starter"])
def test_an_order_under_any_name_stands_for_the_one_clearing(system, signal):
    series = Series(system, *opened(system, "a"), order("a", 1, f"signal={signal}"))
    for train in (1, 2):
        assert_no_order(series, order("a", train), "holds an E.S. 422")
    for words in ("a clear_signal", "a train_passes train=2"):
        assert series.refuses(words) == "order_stands"
    series.do("a withdraw_order train=1")
    assert series.refuses("a train_passes train=1") == "signal_at_danger"
    series.do(order("a", 2))
    series.goes_on()


@EVERY_SYSTEM
def test_an_order_at_a_clear_signal_keeps_that_signal_for_its_train(system):
    series = Series(system, *opened(system, "a"), "a clear_signal")
    assert series.authorities() == ["signal a"]
    series.do(order("a"))
    assert series.authorities() == ["signal a 1", "order a 1"]
    assert series.refuses("a train_passes train=2") == "order_stands"
    series.do("a replace_signal")
    series.goes_on()


@EVERY_SYSTEM
def test_an_order_needs_what_the_clearing_needs(system):
    ready = opened(system, "a")
    for steps, words, because in (
        (through(system, "a"), order("a", 2), "red"),
        (passes(system, "a"), order("a", 2), "must first block"),
        (passes(system, "a")[:-1], order("a", 2), "must first block"),
        ((*ready, "a clear_signal", "a replace_signal"), order("a"), "cleared"),
        ((*ready, STOP), order("a"), "stopped"),
        ((*ready, "a clear_signal", STOP), order("a"), "stopped"),
        (m_out(system), order("m"), "switched out"),
        ((*through(system, "a"), *opened(system, "m")), order("m", 2), "cannot start here"),
        ((*through(system, "am"), *ready), order("a"), "cannot start here"),
        ((), order("b"), "cannot start here"),
    ):
        assert_no_order(Series(system, *steps), words, because)


def test_an_open_bridge_bars_an_order():
    series = Series("ns-3", "m unlock_coupling", *opened("ns-3", "m"), coupling="bridge")
    assert_no_order(series, order("m"), "unlocked")


def test_during_a_stop_a_train_is_let_out_at_the_far_end_on_an_order():
    series = Series("ns-2", *through("ns-2", "amn"), STOP, order("b"))
    series.do("b train_passes train=1 complete=true")
    series.goes_on()


def test_a_hand_signal_gives_no_authority():
    series = Series("ns-2", order("m", 1, "signal=hand"), *through("ns-2", "a"), STOP)
    series.do(order("m", 1, "signal=hand"))
    assert series.authorities() == []
    assert series.refuses(order("m", 2, "signal=hand")) == "traffic_stopped"


def test_without_a_direction_the_order_is_for_the_track_of_its_train():
    bench = undirected(*through("ns-2", "a"))
    assert_no_order(bench, order("n"), "Say which way it runs")
    bench.do(order("m"), order("b", 2), order("a", 3, "signal=hand"))
    assert {(e["post"], e["track"]) for e in bench.section()["authorities"]} == {
        ("m", "b"),
        ("b", "a"),
    }
    bench = undirected(*through("ns-2", "amn"))
    bench.do(order("b"))
    assert [each["track"] for each in bench.section()["authorities"]] == ["b"]


def test_one_number_on_both_tracks_holds_two_orders_that_are_told_apart():
    bench = undirected(*through("ns-2", "amn"), order("b"))
    bench.do(order("b", 1, "towards=a"))
    assert bench.refuses("b withdraw_order train=1") == "which_order"
    bench.do("b train_passes train=1 complete=true towards=b")
    assert [each["track"] for each in bench.section()["authorities"]] == ["a"]
    assert bench.refuses("b withdraw_order train=1 towards=b") == "no_such_order"
    bench.do("b withdraw_order train=1")


def test_a_lever_of_the_post_names_its_one_signal_and_its_route_counts():
    levers = [
        {"id": "3", "kind": "points"},
        {"id": "4", "kind": "signal", "needs": {"3": "normal"}},
    ]
    series = Series("ns-2", *through("ns-2", "a"), *pull(3, post="m"), levers=levers)
    assert series.refuses(order("m", 1, "signal=4")) == "route_not_set"
    series.do("m move_lever lever=3 to=normal", order("m", 1, "signal=4"))
    assert series.authorities() == ["order m 1"]


def test_a_tied_lever_gives_no_clearing_while_an_order_stands():
    posts = description("ns-2")["posts"]
    posts[0]["levers"] = [{"id": "1", "kind": "signal", "works": "s:block"}]
    bench = undirected(order("a"), posts=posts)
    assert bench.refuses(*pull(1, post="a")) == "order_stands"


def test_a_train_starts_at_a_split_post_on_an_order_only_with_the_signal_at_danger():
    series = Series("ns-2", "m clear_signal", split_button=True)
    assert_no_order(series, order("m", 2), "cannot start here")
    series.do("m replace_signal", order("m", 2), *through("ns-2", "a"))
    assert series.refuses("m train_passes train=1 complete=true") == "order_stands"
    assert series.due() == ["m train_passes"]
    series.goes_on()


def test_an_order_outlasts_the_ending_of_its_train_at_the_post():
    series = Series("ns-2", *through("ns-2", "a"), order("m"), split_button=True)
    series.do("m train_ends train=1 complete=true", "m block")
    assert series.authorities() == ["order m 1"]
    series.goes_on()


@EVERY_SYSTEM
def test_a_reset_waits_for_the_order(system):
    series = Series(system, *through(system, "a"), *opened(system, "m"), order("m"), *RESET[:-1])
    assert series.refuses(RESET[-1]) == "order_stands"
    assert "Taken off the record: 1." in str(series.do("m withdraw_order train=1", RESET[-1]).says)
    assert series.state == Series(system).state


def owing_a_378(series, towards="b"):
    """Work a train through, and give the posts that had to hand it the order."""
    posts, owing = series.layout.sections["s"].posts, ""
    for post in posts if towards == "b" else reversed(posts):
        on = f"train=1 complete=true towards={towards}"
        outcome = series.ask(f"{post} clear_signal {on}")
        if isinstance(outcome, Refusal) and outcome.code == "post_switched_out":
            continue
        if isinstance(outcome, Refusal):
            assert outcome.code == series.refuses(order(post, 1, on)) == NO_378
            series.do(f"{post} issue_order form=378 train=1")
            owing += post
        for op in ("clear_signal", "train_passes", "replace_signal", "block"):
            assert "no_order" not in series.do(f"{post} {op} {on}").flags
    return owing


@pytest.mark.parametrize(
    ("zone", "down", "up"),
    [
        ("km=1", "a", "m"),
        ("km=6", "m", "n"),
        ("km=10", "n", "b"),
        ("km=3 to_km=6", "am", "nm"),
        ("km=4", "a", "n"),
        ("km=0", "a", "m"),
        ("km=40", "n", "b"),
        ("", "amn", "bnm"),
    ],
)
def test_the_378_is_owed_at_the_last_post_before_the_zone_by_each_train(zone, down, up):
    series = Series("ns-2")
    series.do(f"m report_bad_track {zone}")
    assert (owing_a_378(series), owing_a_378(series), owing_a_378(series, "a")) == (down, down, up)


def test_the_378_is_owed_in_rear_of_a_post_that_is_switched_out():
    assert owing_a_378(Series("ns-2", *m_out("ns-2"), "n report_bad_track km=6")) == "a"


def test_a_train_that_passes_a_signal_cleared_before_the_report_is_flagged():
    series = Series("ns-2", *through("ns-2", "a"), "m clear_signal", "m report_bad_track km=6")
    assert series.due()[0] == "m issue_order"
    assert "no_order" in series.do("m train_passes train=1 complete=true").flags


@EVERY_SYSTEM
@pytest.mark.parametrize("zone", ["km=1", "km=6", ""])
def test_the_due_steps_lead_a_train_over_bad_track(system, zone):
    Series(system, f"m report_bad_track {zone}").goes_on()


@pytest.mark.parametrize("report", ["m train_passes", "m train_ends"])
def test_no_other_train_starts_or_gets_an_order_where_a_train_was_seen_divided(report):
    series = Series("ns-2", *through("ns-2", "a"), split_button=True)
    clear = ["m clear_signal"] * (report == "m train_passes")
    series.do(*clear, f"{report} train=1 complete=false", *["m replace_signal"] * len(clear))
    series.do(*RESUME)
    assert_no_order(series, order("m", 2), "front part of train 1")
    series.do("m clear_signal")
    assert series.refuses("m train_passes train=2 starts_here=true") == "divided_train_ahead"
    series.do("m replace_signal", order("m"), "m withdraw_order train=1")
    series.do("m train_ends train=1 complete=true", "m block", order("m", 2))
    series.goes_on()


def test_a_train_that_has_ended_may_start_again_on_the_order_that_it_holds():
    series = Series("ns-2", *through("ns-2", "a"), split_button=True)
    series.do(order("m"))
    assert series.refuses("m train_passes train=1 starts_here=true") == "order_stands"
    series.do("m train_ends train=1 complete=true", "m block")
    series.do("m train_passes train=1 starts_here=true")
    assert series.refuses("m withdraw_order train=1") == "no_such_order"


def test_a_train_that_left_on_its_order_is_entered_though_another_has_since_ended_divided():
    """Otherwise the order would stand for ever, and bar both a closure and a reset."""
    series = Series("ns-2", *through("ns-2", "a"), split_button=True)
    series.do(order("m", 2), "m train_ends train=1 complete=false")
    assert series.do("m train_passes train=2 starts_here=true").flags
    assert series.refuses("m withdraw_order train=2") == "no_such_order"


def test_a_reset_takes_the_front_part_off_the_record():
    series = Series("ns-2", *through("ns-2", "a"), split_button=True)
    series.do("m train_ends train=1 complete=false", *RESET, order("m", 2))


def assert_not_belgian(refusal):
    assert "A.R.S." not in str(refusal.rule), refusal.code
    assert "art." not in str(explain(refusal)).lower(), refusal.code


@pytest.mark.parametrize("guard", REFUSED, ids="-".join)
def test_no_refusal_of_a_series_cites_a_belgian_article(guard):
    *before, last = REFUSED[guard]
    series = Series(guard[0], **(before.pop(0) if before and isinstance(before[0], dict) else {}))
    for step in before:
        step(series) if callable(step) else series.do(step)
    assert_not_belgian(series.refusal(last))


@EVERY_SYSTEM
def test_nor_do_the_steps_and_reminders_that_all_systems_share(system):
    series = Series(system)
    for words in ("a A train=1", "a withdraw_acceptance train=1", "a clocks_corrected"):
        if isinstance(outcome := series.ask(words), Refusal):
            assert_not_belgian(outcome)
    for words in ("a start_track_work", "a renumber train=1 becomes=2", order("m")):
        assert_not_belgian(series.refusal(words))
    series.do("a report_bad_track", *opened(system, "a"))
    for words in ("a clear_signal", order("a"), "a start_track_work"):
        assert_not_belgian(series.refusal(words))
    series.wait(days=4)
    found = reminders(series.layout, series.state, series.layout.sections["s"], "a", series.now)
    cited = [f"{each.says} {each.rule}" for each in found]
    assert cited
    assert not any("A.R.S." in words or "art." in words for words in cited)


def test_a_block_post_has_no_end_signal_so_no_auxiliary_key_is_ordered_there():
    series = Series("ns-2", "m open_works article=111 equipment=pedal")
    series.do("m acknowledge_works equipment=pedal")
    key = "m authorise equipment=pedal checks=rail_clear,signal_closed"
    assert series.refuses(key) == "nothing_to_order"
