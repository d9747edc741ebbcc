import ast
from dataclasses import replace
from pathlib import Path

import pytest

import interlock
from interlock import Refusal, read_layout
from interlock.model.fields import Malformed, WholeNumber
from interlock.model.rulebook import Guard, unchanged
from interlock.proof import CASES, explore, explorer, machine, trains, two_posts
from interlock.proof.attempts import attempts
from interlock.systems import SYSTEMS
from tests.proof.mutants import changed, narrowed, without_guard
from tests.railway import description
from tests.rules.bench import Bench

SINGLE, DOUBLE, COUPLED = (CASES[n] for n in ("telephone-single", "telephone-double", "coupled"))


def words_of(case):
    return {attempt.words for attempt in attempts(case)}


def found(case, *alarms):
    example = narrowed(case, *alarms).counter_example
    return example.breach, list(example.sequence)


def test_every_system_has_a_case_on_each_kind_of_track():
    proven = {(s.system, s.track) for c in CASES.values() for s in c.layout.sections.values()}
    assert proven == {(s.name, track) for s in SYSTEMS.values() for track in s.tracks}


def test_every_operation_is_tried_at_every_post_with_every_value():
    tried = words_of(COUPLED)
    assert {tuple(words.split()[:2]) for words in tried} == {
        (post, op) for post in ("p1", "p2") for op in SYSTEMS["coupled"].by_op
    }
    assert {words for words in tried if words.startswith("p2 D ")} == {
        f"p2 D train={train}{tail}"
        for train in "12"
        for tail in ("", " complete=true", " complete=false")
    }
    assert {"p1 report_fault part=signal_lock", "p2 stop_traffic reason=other"} <= tried


def test_a_required_number_is_not_passed_over_for_want_of_samples():
    with changed("telephone", "X", fields=(WholeNumber("entry", "Entry", 1, 9),)):
        with pytest.raises(Malformed, match="entry: This must be a number"):
            words_of(SINGLE)
        assert "p1 X entry=4" in words_of(replace(SINGLE, samples={"entry": (4,)}))


def test_a_case_may_have_post_steps_and_more_sections():
    layout = read_layout(description("charleroi-couvin"))
    post = next(post for post in layout.posts if len(layout.sections_at(post)) > 1)
    tried = words_of(replace(SINGLE, layout=layout, post_steps=("sign_on",)))
    assert {f"{post} A section={s.id} train=1" for s in layout.sections_at(post)} < tried
    assert f"{post} sign_on" in tried


def test_the_rules_only_copy_and_show_the_reason_of_a_stop():
    """The explorer takes states that differ in nothing else for one."""
    readers = {
        function.name
        for path in Path(interlock.__file__).parent.rglob("*.py")
        for function in ast.parse(path.read_text(encoding="utf-8")).body
        for node in ast.walk(function)
        if isinstance(node, ast.Attribute) and node.attr == "reason"
    }
    assert readers == {"after_movement", "_stop_view", "_on_a_section"}


def test_progress_is_reported_as_states_are_visited(monkeypatch):
    monkeypatch.setattr(explorer, "PROGRESS_EVERY", 500)
    seen = []
    verdict = explore(SINGLE, seen.append)
    assert verdict.counter_example is None
    assert seen == list(range(500, verdict.states + 1, 500)) != []


def test_two_trains_may_run_on_a_double_line_one_each_way():
    assert narrowed(DOUBLE).counter_example is None
    one_block = replace(DOUBLE, model=SINGLE.model)
    assert found(one_block)[0] == trains.TWO_AUTHORITIES


@pytest.mark.parametrize(
    "alarms", [("p1 stop_traffic reason=other",), ("part=receiver", "part=signal_lock")]
)
def test_coupled_instruments_hold_through_a_stop_and_through_faults(alarms):
    assert narrowed(COUPLED, *alarms).counter_example is None


def test_the_shortest_way_to_two_trains_can_be_worked_on_the_bench():
    with without_guard("telephone", "D", "tail_signal_unchecked"):
        breach, sequence = found(SINGLE)
        Bench("telephone").do(*(words for words in sequence if not words.startswith("#")))
    assert breach == trains.TWO_TRAINS
    assert sequence == [
        *("p1 A train=1", "p2 B train=1", "# train 1 leaves p1", "p1 C train=1"),
        *("p2 Cz train=1", "p2 D train=1", "p1 Dz train=1"),
        *("p1 A train=1", "p2 B train=1", "# train 1 leaves p1"),
    ]


def test_a_signal_for_a_train_that_was_not_accepted_is_found():
    with without_guard("coupled", "open_block_signal", "no_release"):
        assert found(COUPLED) == (
            two_posts.NOT_ACCEPTED,
            ["p1 A train=1", "p2 B train=1", "p2 open_block_signal"],
        )


def test_a_train_on_the_opening_of_a_remedy_is_found():
    guards = SYSTEMS["coupled"].by_op["train_enters"].guards
    only_the_signal = tuple(guard for guard in guards if guard.code == "block_signal_closed")
    with changed("coupled", "train_enters", guards=only_the_signal):
        breach, sequence = found(COUPLED, "part=receiver")
    assert breach == two_posts.ON_A_DRY_RUN
    assert sequence[1:] == ["p2 no_release_sent", "p1 open_block_signal", "p1 train_enters train=1"]


def test_a_slip_in_the_machines_own_record_does_not_blind_the_model():
    at_rest = SYSTEMS["telephone"].at_rest
    with changed("telephone", "Cz", effect=lambda m: at_rest(m.section)):
        assert found(SINGLE)[0] == trains.TWO_TRAINS


def test_confirmations_that_outlive_a_movement_are_found():
    with changed("telephone", "C", means=None):
        breach, sequence = found(SINGLE, "stop_traffic reason=other")
    assert breach == trains.TWO_TRAINS
    assert "p1 resume_traffic text=x reset=true" in sequence


def test_a_state_that_only_a_reset_leaves_is_found():
    with changed("telephone", "cancel_ack", effect=unchanged):
        assert found(SINGLE, "stop_traffic reason=other") == (
            explorer.STUCK,
            ["p1 A train=1", "p1 cancel train=1"],
        )


def test_a_refusal_that_changes_the_state_is_found():
    def meddles(move):
        move.line.sections["s"] = replace(move.state, faults=("bell",))
        return False

    with changed("telephone", "X", guards=(Guard("meddles", None, "", meddles, ""),)):
        assert isinstance(Bench("telephone").ask("p1 X train=1"), Refusal)
        assert found(SINGLE) == (machine.REFUSAL_CHANGED, ["refused p1 X train=1"])


def test_an_error_in_the_rules_is_a_counter_example():
    with changed("telephone", "B", effect=lambda m: 1 / 0):
        breach, sequence = found(SINGLE)
    assert "ZeroDivisionError" in str(breach)
    assert sequence == ["p1 A train=1", "p2 B train=1"]


def test_a_cancellation_at_a_signal_that_is_said_to_be_open_holds_no_driver_back():
    with without_guard("coupled", "cancel", "signal_not_at_danger"):
        breach, sequence = found(COUPLED, "p1 report_fault part=control")
    assert breach == trains.TWO_AUTHORITIES
    assert "p1 cancel train=1 at_danger=false" in sequence
