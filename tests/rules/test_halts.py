import pytest

from interlock import Malformed, read_layout
from interlock.engine.alterations import touched


def layout(**section):
    posts = [{"id": post, "km": km} for post, km in {"a": 2, "b": 5, "c": 9}.items()]
    sections = [{"id": "s", "system": "ns-1", "posts": ["a", "b", "c"], **section}]
    return read_layout({"posts": posts, "sections": sections})


def test_halts_lie_in_order_between_the_posts():
    found = layout(halts=[{"id": "z", "after": "b"}, {"id": "x", "km": 3}, {"id": "y"}])
    assert found.kms_along("s") == {"a": 2, "x": 3, "y": None, "b": 5, "z": None, "c": 9}
    assert found.sections["s"].places == ("a", "x", "y", "b", "z", "c")
    assert list(found.halt_sections) == ["x", "y", "z"]
    assert found.section_name("s") == "a – c"


def test_a_length_counts_from_the_first_post():
    assert layout(length=20).kms_along("s") == {"a": 2, "b": 5, "c": 22}


def test_halts_and_lengths_change_without_touching_a_section():
    assert touched(layout(), layout(halts=[{"id": "x"}], length=3)).sections == ()


@pytest.mark.parametrize(
    ("halts", "place"),
    [
        ([{"id": "a"}], "halts[0].id"),
        ([{"id": "x"}, {"id": "x"}], "halts[1].id"),
        ([{"id": "x", "after": "c"}], "halts[0].after"),
        ("x", "halts"),
    ],
)
def test_a_wrong_halt_is_refused_at_its_place(halts, place):
    with pytest.raises(Malformed) as refused:
        layout(halts=halts)
    assert refused.value.place == f"sections[0].{place}"
