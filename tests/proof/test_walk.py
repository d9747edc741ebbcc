"""The random walk over a mixed line meets no breach, and takes every operation of the catalogue."""

import pytest

from interlock.engine.catalogue import declarations
from interlock.systems import SYSTEMS
from tests.proof.mutants import FRAME, without_guard
from tests.proof.walk import LAYOUT, POOLS, Walk

MOST_STEPS = 60_000


def walk(seed, at_least):
    """Go on until every operation has been accepted, so that a new rule needs no new seed."""
    walked = Walk(seed)
    for step in range(MOST_STEPS):
        breach = walked.step()
        assert breach is None, "\n".join((str(breach), *walked.sequence))
        if step >= at_least and not walked.never_accepted:
            break
    assert walked.never_accepted == set()


def test_the_walk_has_every_system_and_tries_every_operation():
    assert {section.system for section in LAYOUT.sections.values()} == set(SYSTEMS)
    assert {op for pool in POOLS.values() for op in pool} == set(declarations())


def test_a_short_walk():
    walk(4, 2000)


def test_a_seed_gives_the_same_walk_again():
    walks = [Walk(7), Walk(7)]
    for each in walks * 100:
        each.step()
    assert walks[0].sequence == walks[1].sequence != []


@pytest.mark.search
@pytest.mark.parametrize("seed", range(100, 104))
def test_a_long_walk(seed):
    walk(seed, 15_000)


@pytest.mark.search
@pytest.mark.parametrize(
    ("place", "guard"),
    [
        ("ab", ("telephone", "A", "out_of_order")),
        ("ce", ("ns-2", "clear_signal", "block_window_red")),
        ("kl", ("zugmeldung", "offer", "out_of_order")),
        ("a", (FRAME, "move_lever", "lever_protected")),
    ],
)
def test_the_walk_meets_a_breach_when_a_guard_is_taken_out(place, guard):
    with without_guard(*guard):
        walked = Walk(0, place)
        assert any(walked.step() for _ in range(MOST_STEPS))
