"""Where a closed track meets seals, faults, remedies, bridges and the line's description."""

import pytest

from interlock import read_layout
from interlock.engine.alterations import obstacles
from interlock.engine.meanings import register_step
from tests.railway import description
from tests.rules.bench import TRAIN_7
from tests.rules.closing import (
    ADMIT,
    CLOSED,
    OUT,
    PROPOSED,
    REOPEN,
    REOPENING,
    Closing,
    every_system,
)
from tests.series.bench import m_out, passes

SEVEN_OUT = "{near} report_out train=7 complete=true"


@pytest.mark.parametrize("name", ["coupled", "ns-1", "ns-2", "ns-3"])
def test_turning_windows_is_one_broken_seal_until_the_repair(name):
    bench = Closing(name, *PROPOSED, inside=True)
    agreed = bench.do(CLOSED[1])
    assert "Seal broken" in str(agreed.says)
    assert register_step(agreed).kind == "closing"
    if name != "coupled":
        assert bench.track()["windows"] == Closing(name).track()["windows"]
    bench.do(SEVEN_OUT, *REOPEN)
    assert bench.open_alerts() == ["seal_broken"]
    bench.do("{near} repair")
    assert (bench.open_alerts(), bench.state) == ([], Closing(name).state)


@pytest.mark.parametrize("name", ["telephone", "telephone-double"])
def test_without_windows_no_seal_is_broken(name):
    assert Closing(name, *CLOSED, inside=True).open_alerts() == []


def test_coupled_instruments_go_over_to_telephone_block_only_behind_a_broken_seal():
    assert Closing("coupled", *CLOSED).section()["working"] == "instruments"
    bench = Closing("coupled", *CLOSED, SEVEN_OUT, *REOPEN, inside=True)
    assert bench.section()["working"] == "telephone"
    bench.goes_on()


@every_system
def test_for_a_repair_a_closed_track_is_at_rest_whatever_its_movements(name):
    bench = Closing(name, *CLOSED, "{near} report_fault part=bell", "{near} repair", inside=True)
    assert (bench.open_alerts(), bench.stage, bench.track()["trains"]) == ([], "closed", ["7"])
    bench.goes_on()


@pytest.mark.parametrize("part", ["receiver", "sender", "control", "release"])
def test_a_fault_falls_under_the_same_article_as_at_rest(part):
    report = f"p1 report_fault part={part}"
    bench = Closing("coupled", *CLOSED, ADMIT)
    assert bench.do(report).facts == Closing("coupled").do(report).facts
    bench.goes_on()


def test_all_six_are_accepted_during_a_remedy():
    report = "p1 report_fault part=receiver"
    bench = Closing("coupled", report)
    assert bench.refuses("p1 A train=8") == "remedy_pending"
    bench.do(*CLOSED, "p1 repair", report)
    assert bench.refuses("p1 A train=8") == "remedy_pending"
    bench.do(ADMIT, OUT, *REOPEN)
    bench.goes_on()


def test_closing_drops_an_order_for_the_end_signal_given_since_the_proposal():
    order = "p2 issue_order form=422 signal=end train=7"
    bench = Closing("coupled", *TRAIN_7[:9], *PROPOSED, order, CLOSED[1])
    assert bench.authorities() == ["admission p1 7"]


def test_closing_ends_the_overblocking_of_its_track():
    bench = Closing("ns-1", *passes("ns-1", "a"), *passes("ns-1", "m"), "m block")
    bench.do("a close_track text=x towards=a", "b agree_closing towards=a")
    assert bench.open_alerts() == ["overblocked"]
    bench.do(*CLOSED)
    assert "overblocked" not in bench.open_alerts()


def test_a_split_post_that_is_out_is_no_obstacle_and_stays_out():
    bench = Closing("ns-2-split", *m_out("ns-2"))
    before = bench.state
    bench.do(*CLOSED, *REOPEN)
    assert (bench.state, bench.open_alerts()) == (before, [])


def with_a(coupling, *steps):
    posts = description("ns-3")["posts"]
    posts[1]["coupling"] = coupling
    return Closing("ns-3", *steps, posts=posts)


def test_a_bridge_and_a_movement_on_either_track_exclude_each_other():
    bench = with_a("bridge", *CLOSED, "m unlock_coupling")
    refusal = bench.refusal(ADMIT)
    assert (refusal.code, str(refusal.obstacle)) == (
        "bridge_unlocked",
        "The bridge at Post 1 is unlocked.",
    )
    bench.do("m lock_coupling", ADMIT)
    assert bench.refuses("m unlock_coupling towards=a") == "movement_inside"
    bench.do(OUT, "m unlock_coupling")


def test_a_siding_is_unlocked_for_a_movement():
    with_a("siding", *CLOSED, ADMIT, "m unlock_coupling", "a admit train=X warned=true")


@every_system
@pytest.mark.parametrize("steps", [PROPOSED, CLOSED, REOPENING, (*CLOSED, ADMIT)])
def test_a_section_with_a_track_that_is_not_open_is_not_described_anew(name, steps):
    bench = Closing(name, *steps)
    turned = description(name)
    turned["sections"][0]["id"] = "t"
    found = " ".join(map(str, obstacles(bench.layout, read_layout(turned), bench.state)))
    assert "is in charge" in found
    assert ("Train W is in" in found) == (ADMIT in steps)
    renamed = read_layout(description(name) | {"name": "Another name"})
    assert list(obstacles(bench.layout, renamed, bench.state)) == []
