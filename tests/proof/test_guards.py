"""Take out each guard of each step in turn: the proof, or a named test, must notice."""

import pytest

from tests.proof.mutants import GUARDS, counter_example, without_guard
from tests.proof.named_tests import NAMED_TESTS

SEARCHED = [guard for guard in GUARDS if guard not in NAMED_TESTS]


def test_the_table_names_only_guards_that_exist_and_each_name_means_one_guard():
    assert set(NAMED_TESTS) <= set(GUARDS)
    assert len(set(GUARDS)) == len(GUARDS)


@pytest.mark.search
@pytest.mark.parametrize("system", sorted({guard[0] for guard in SEARCHED}))
def test_with_every_guard_in_place_the_same_search_finds_nothing(system):
    assert counter_example(system) is None


@pytest.mark.search
@pytest.mark.parametrize("guard", SEARCHED, ids="-".join)
def test_without_the_guard_the_proof_finds_a_counter_example(guard):
    with without_guard(*guard):
        found = counter_example(guard[0])
    assert found, "Nothing misses this guard. Test its article, and list it in named_tests.py."


@pytest.mark.parametrize("guard", NAMED_TESTS, ids="-".join)
def test_without_the_guard_the_test_of_its_article_fails(guard):
    # The message must name the step: a test that breaks for another reason shows nothing.
    with without_guard(*guard), pytest.raises(AssertionError, match=rf"^\w+ {guard[1]}\b"):
        NAMED_TESTS[guard]()
