import random
from itertools import pairwise

import pytest

from blockbook.diagram.grid import arrange


def grid_of(pairs, width=10, alone=()):
    posts = (*dict.fromkeys(post for pair in pairs for post in pair), *alone)
    grid = arrange(posts, tuple(map(tuple, pairs)), width)
    assert sorted(bar.post for bar in grid.bars if not bar.repeat) == sorted(posts)
    cells = [((b.column, row), b.post) for b in grid.bars for row in range(b.top, b.bottom + 1)]
    post_at = dict(cells)
    assert len(post_at) == len(cells), "Two posts share a cell."
    assert min(min(cell) for cell in post_at) == 0
    for pair, span in zip(pairs, grid.spans, strict=True):
        assert (post_at[span.start, span.row], post_at[span.end, span.row]) == tuple(pair)
    gaps = [(s.row, gap) for s in grid.spans for gap in range(*sorted((s.start, s.end)))]
    assert len(set(gaps)) == len(gaps), "Two stretches share a gap."
    return grid


def network(seed, posts, loops):
    dice = random.Random(seed)
    pairs = [(n - 1 if dice.random() < 0.8 else dice.randrange(n), n) for n in range(1, posts)]
    pairs += [dice.sample(range(posts), 2) for _loop in range(loops)]
    return [(str(one), str(two)) for one, two in pairs]


def test_a_short_line_runs_from_left_to_right():
    assert grid_of(["ab", "bc", "cd"]).spans == ((0, 0, 1), (0, 1, 2), (0, 2, 3))


def test_a_long_line_turns_back_within_the_width():
    grid = grid_of(list(pairwise("abcdefghij")), width=4)
    assert {(bar.column, bar.bottom) for bar in grid.bars} <= {
        (column, row) for column in range(4) for row in range(3)
    }


@pytest.mark.parametrize(
    "pairs",
    [
        "ab ab",
        "ab ba ab",
        "ab bc ca",
        "ab bc cd de ef fg gh hi ij jk kl lm ma",
        "ab ac ad ae af ag ah",
        "ab ac ad bc bd cd",
        "ab bc ca cx xy yz zx",
        "ab xy yz zx",
    ],
)
def test_loops_close_and_parts_keep_apart(pairs):
    assert not any(bar.repeat for bar in grid_of(pairs.split(), alone="q").bars)


@pytest.mark.parametrize("seed", range(6))
def test_a_meeting_is_drawn_whole_and_always_alike(seed):
    grid = grid_of(pairs := network(seed, 24, seed % 3))
    assert not any(bar.repeat or bar.column >= 10 for bar in grid.bars)
    arrange.cache_clear()
    assert grid_of(pairs) == grid


@pytest.mark.slow
@pytest.mark.parametrize("pairs", [network(1, 500, 500), [("hub", str(n)) for n in range(499)]])
def test_the_largest_line_that_may_be_described(pairs):
    assert len(grid_of(pairs).spans) == len(pairs)
