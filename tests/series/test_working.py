import random

import pytest

from interlock import Malformed, Refusal, Turn, steps_due
from interlock.post.handover import to_hand_over
from interlock.systems import SYSTEMS
from tests.railway import description
from tests.rules.bench import Bench
from tests.series.bench import (
    RESET,
    STOP,
    Series,
    agreed,
    m_out,
    m_out_and_in,
    opened,
    passes,
    through,
)

every_system = pytest.mark.parametrize("system", ["ns-1", "ns-2", "ns-3"])


def phases(series):
    return [block["phase"] for block in series.track()["blocks"]]


@every_system
def test_a_train_leaves_the_series_as_it_found_it(system):
    assert Series(system, *through(system, "amnb")).state == Series(system).state


@every_system
def test_each_direction_is_a_chain_of_its_own(system):
    series = Series(system, *through(system, "a"))
    assert series.track("a") == Series(system).track("a")
    assert series.track()["places"] == [
        {"train": "1", "standing": "inside", "from": "a", "to": "m"}
    ]


@pytest.mark.parametrize(
    ("system", "windows"),
    [("ns-1", ["w", "w", ""]), ("ns-2", ["w", "ww", "w"]), ("ns-3", ["r", "rrr", "rr"])],
)
def test_the_windows_at_rest(system, windows):
    assert [Series(system).windows(post) for post in "amb"] == windows


def test_overblocking_in_system_1_is_an_alert_until_the_release_by_hand():
    series = Series("ns-1", *through("ns-1", "a"), *passes("ns-1", "m"), *passes("ns-1", "n"))
    assert series.do("n block").flags == ("overblocked",)
    series.do("m block")
    assert (series.open_alerts(), series.windows("m")) == (["overblocked"], "r")
    assert "m hand_release" in series.due()
    series.do("m hand_release")
    assert (series.open_alerts(), series.windows("m")) == (["seal_broken"], "w")
    series.do("m report_fault part=bell", "m repair part=bell")
    assert series.open_alerts() == ["seal_broken"]
    series.do("m repair")
    assert (series.open_alerts(), series.section()["seal_broken"]) == ([], False)


def test_in_system_3_the_next_post_blocks_but_cannot_unblock_over_a_forgotten_block():
    series = Series("ns-3", *passes("ns-3", "a"), *through("ns-3", "m"))
    assert phases(series)[0] == "occupied"
    assert series.refuses("a ask_unblock") == "block_window_white"
    series.do("a block", *opened("ns-3", "a"))


def test_system_3_shows_the_three_phases_of_a_block():
    series = Series("ns-3", *through("ns-3", "am"), *opened("ns-3", "a"))
    assert phases(series) == ["opened", "occupied", "closed"]
    assert phases(Series("ns-2")) == [None] * 3


@every_system
def test_the_one_pull_lock_is_freed_by_hand(system):
    series = Series(system, *opened(system, "a"), "a clear_signal", "a replace_signal")
    series.do("a hand_release", "a clear_signal")
    assert series.open_alerts() == ["seal_broken"]


@every_system
def test_a_divided_train_stops_traffic_and_stays_in_its_block(system):
    series = Series(system, *through(system, "a"), *opened(system, "m"), "m clear_signal")
    before = series.track()
    assert series.do("m train_passes train=1 complete=false").books == tuple("amnb")
    assert (series.track(), series.section()["stop"]["reason"]) == (before, "divided_train")
    assert series.do("m train_passes train=1 complete=true").flags == ("entered_during_stop",)


def test_a_train_that_enters_incomplete_goes_on_record():
    series = Series("ns-1", "a clear_signal", "a train_passes train=1 complete=false")
    assert (series.track()["trains"], series.section()["stopped"]) == (["1"], True)


def test_a_train_that_ends_at_a_post_frees_only_the_rear():
    series = Series("ns-2", *through("ns-2", "a"), split_button=True)
    series.do("m train_ends train=1 complete=true", "m block")
    assert series.state == Series("ns-2").state


def test_a_divided_train_does_not_end():
    series = Series("ns-2", *through("ns-2", "a"), split_button=True)
    series.do("m train_ends train=1 complete=false")
    assert (series.track()["trains"], series.section()["stopped"]) == (["1"], True)


def test_a_train_that_starts_at_a_post_does_not_free_the_rear():
    series = Series("ns-2", *through("ns-2", "a"), "m clear_signal", split_button=True)
    series.do("m train_passes train=2 starts_here=true", "m replace_signal", "m block")
    assert [series.windows(post) for post in "amn"] == ["r", "rr", "wr"]
    assert series.track()["trains"] == ["2", "1"]


def test_fog_keeps_trains_two_blocks_apart():
    series = Series("ns-3", "m set_fog on=true", "a ask_unblock")
    assert series.due() == ["m ask_unblock"]
    series.do("m ask_unblock", *opened("ns-3", "n"), "n unblock", "m unblock")
    assert series.reminders("b") == ["Fog working: trains keep two blocks apart."]
    assert str(series.do("b set_fog on=false").says) == "Fog working has ended."


def test_an_unanswered_request_tells_the_asking_post_to_warn_the_crew():
    series = Series("ns-3", "a ask_unblock")
    series.wait(seconds=179)
    assert series.reminders("a") == []
    series.wait(seconds=1)
    assert "Warn the crew" in series.reminders("a")[0]
    assert series.reminders("m") == []


def test_a_reset_keeps_posts_out_and_fog_and_an_unlocked_bridge():
    steps = (*agreed("n"), *opened("ns-3", "n"), *opened("ns-3", "m"), "n switch_out")
    series = Series("ns-3", *steps, "m unlock_coupling", "a set_fog on=true", coupling="bridge")
    series.do("a ask_unblock", "n propose_switch", *RESET)
    track = series.track()
    assert (track["out"], track["asked"], track["proposals"]) == (["n"], [], {})
    assert (phases(series), "n" in track["windows"]) == (["closed", "closed"], False)
    assert series.reminders("a") == [
        "Fog working: trains keep two blocks apart.",
        "The bridge at Post 1 is unlocked.",
    ]


@every_system
class TestTheHazardsOfSwitching:
    def test_the_key_is_not_turned_with_a_train_in_one_block(self, system):
        series = Series(system, *through(system, "am"), *opened(system, "a"), *agreed("m"))
        assert series.refuses("m switch_out") == "train_between"

    def test_the_key_is_not_turned_with_a_train_in_each(self, system):
        series = Series(system, *through(system, "am"), *through(system, "a", 2), *agreed("m"))
        assert series.refuses("m switch_out") == "train_between"
        series.do(*through(system, "n"))
        assert series.windows("a") == "r"

    def test_the_signal_is_not_put_back_before_a_train_has_passed(self, system):
        series = Series(system, *m_out_and_in(system))
        assert series.refuses("m replace_signal") == "signal_stays_clear"
        assert series.refuses("m block") == "no_block_owed"
        series.do(
            "a clear_signal", "a train_passes train=1", "m train_passes train=1 complete=true"
        )
        series.do("m replace_signal")

    def test_a_stop_lets_the_signal_be_put_back(self, system):
        series = Series(system, *m_out_and_in(system), STOP)
        assert "m replace_signal" in series.due()
        series.do("m replace_signal")
        assert series.refuses("m block") == "no_block_owed"


def test_it_is_the_neighbours_of_the_moment_who_must_have_agreed():
    series = Series("ns-2", *agreed("m"), *agreed("n"), "n switch_out")
    assert series.refuses("m switch_out") == "not_agreed"
    series.do("b agree_switch subject=m", "m switch_out")
    assert [(b["from"], b["to"]) for b in series.track()["blocks"]] == [("a", "b")]


def test_notices_go_to_both_neighbours_and_come_back():
    series = Series("ns-2", "m post_notice text='Men at km 5'")
    event = series.do(*m_out("ns-2"))
    assert (event.books, "“Men at km 5”" in str(event.says)) == (tuple("man"), True)
    assert series.section()["notices"][0]["held_by"] == ["a", "n"]
    assert "Men at km 5" in str(to_hand_over(series.layout, series.state, "n", series.now)[0])
    assert "taken back" in str(series.do(*agreed("m"), "m switch_in").says)
    assert [series.reminders(post) for post in "am"] == [[], ["Notice of Post 1: Men at km 5"]]
    assert str(series.do("m withdraw_notice").says) == "Notice withdrawn: Men at km 5"
    assert series.section()["notices"] == []


def test_an_order_to_pass_the_signal_does_not_get_round_the_block():
    series = Series("ns-2", *through("ns-2", "a"))
    assert series.refuses("a issue_order form=422 train=2") == "order_round_the_block"
    assert series.refuses("m issue_order form=422 train=2") == "order_round_the_block"
    series.do("m issue_order form=422 train=1")


def test_over_bad_track_the_first_signal_waits_for_the_order():
    series = Series("ns-2", "a report_bad_track text=x km=1")
    assert series.refuses("a clear_signal") == "no_order_for_bad_track"
    series.do("a issue_order form=378 train=1", "a clear_signal", "m clear_signal")


def test_a_lever_moves_with_the_signal_that_it_is_tied_to():
    posts = description("ns-1")["posts"]
    posts[0]["levers"] = [{"id": "1", "kind": "signal", "works": "s:block"}]
    bench = Bench("ns-1", posts=posts)
    bench.do("a move_lever lever=1 to=reverse")
    assert bench.track("b")["signals"]["a"] == "open"


@every_system
@pytest.mark.parametrize("seed", range(2))
def test_the_steps_at_hand_are_all_accepted_and_those_due_lead_every_train_out(system, seed):
    series, chance = Series(system, "m post_notice text=x"), random.Random(seed)

    def take(steps, number):
        due = chance.choice(steps)
        given = {"train": due.train or number, **due.fields}
        words = " ".join(f"{name}={str(value).lower()}" for name, value in given.items())
        assert not isinstance(series.ask(f"{due.post} {due.op} {words}"), Refusal)
        series.do(f"{due.post} {due.op} {words}")

    def at_hand(*turns):
        return [due for due in steps_due(series.layout, series.state, "s") if due.turn in turns]

    for number in range(80):
        take(at_hand(Turn.DUE, Turn.OPEN, Turn.ASIDE), number)
        for post in "amnb":
            series.reminders(post)
    for number in range(100, 400):
        if not (steps := at_hand(Turn.DUE)):
            break
        take(steps, number)
    assert [series.track(end)["trains"] for end in "ab"] == [[], []]


def test_each_post_is_told_how_its_tracks_stand():
    series = Series("ns-3", *through("ns-3", "a"), "a ask_unblock")
    assert standing(series, "a") == "Train 1 is under way to Post 1."
    assert (
        standing(series, "m") == "Train 1 is coming from Station A. Station A asks for unblocking."
    )
    assert standing(series, "b") == "No train is near."
    series.do(*passes("ns-3", "m"))
    assert standing(series, "m").endswith("This post owes a block.")
    assert str(series.do("m block").says) == "Post 1 has blocked behind train 1."
    assert standing(Series("ns-1", *m_out("ns-1")), "m") == "This post is switched out."


def standing(series, post):
    section = series.layout.sections["s"]
    said = SYSTEMS[section.system].standing(
        series.layout, section, series.state.sections["s"], post
    )
    return str(said["b"])


def test_the_time_for_an_answer_is_the_line_s_to_set():
    assert Bench("ns-3", limits={"answer_minutes": 9}).layout.limits.answer_minutes == 9
    with pytest.raises(Malformed, match=r"limits\.answer_minutes: This must lie between"):
        Bench("ns-3", limits={"answer_minutes": 0})
