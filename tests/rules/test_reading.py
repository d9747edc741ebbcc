import pytest

from interlock import Malformed, read_layout, read_operation
from tests.railway import description
from tests.rules.bench import MORNING

A = {"op": "A", "post": "jamioulx", "section": "s1", "train": "7"}
LINE = read_layout(description("charleroi-couvin"))
P1, P2 = description("coupled")["posts"]
SECTION = description("coupled")["sections"][0]


def read(**changes):
    return read_operation(LINE, A | changes, MORNING)


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"op": "a"}, "op", "Did you mean “A”?"),
        ({"op": None}, "op", "required"),
        ({"post": ["jamioulx"]}, "post", "not known"),
        ({"section": None}, "section", "s1, s2"),
        ({"section": "s7"}, "section", "does not lie on"),
        ({"train": " "}, "train", "required"),
        ({"train": "ß" * 11}, "train", "at most 20"),
        ({"train": "30\n20"}, "train", "cannot be printed"),
        ({"train": True}, "train", "must be text"),
        ({"text": "a\0b"}, "text", "cannot be printed"),
        ({"trian": "7"}, "trian", "Did you mean “train”?"),
        ({"op": "D", "complete": "yes"}, "complete", "true or false"),
        ({"op": "stop_traffic", "reason": "fog"}, "reason", "Choose from"),
        ({"op": "stop_traffic", "reason": "other", "km": "3"}, "km", "a number"),
        ({"op": "stop_traffic", "reason": "other", "km": float("nan")}, "km", "between"),
        ({"op": "correction", "entry": 1.5, "text": "x"}, "entry", "whole number"),
    ],
)
def test_a_malformed_operation_names_the_field_and_the_cause(changes, place, cause):
    with pytest.raises(Malformed, match=cause) as error:
        read(**changes)
    assert error.value.place == place


def test_a_train_number_is_kept_in_capitals_without_outer_spaces():
    assert (read(train=" ic\N{NBSP}512 ").train, read(train=3020).train) == ("IC 512", "3020")


def test_the_section_may_be_left_out_when_the_post_has_one_or_none_is_concerned():
    assert read(post="couvin", section=None).section == "s7"
    assert read(op="remark", text="x", section=None).section == ""


def test_another_operations_field_is_passed_over_but_a_text_is_always_kept():
    assert read(complete=True, towards="ham", text="late").fields == {"text": "late"}


@pytest.mark.parametrize(
    ("changes", "place", "cause"),
    [
        ({"timezone": "Brussels"}, "timezone", "not a time zone"),
        ({"kind": "test"}, "kind", "live, meeting, training"),
        ({"shared-desk": True}, "shared-desk", "shared_desk"),
        ({"posts": [P1]}, "posts", "2 to 500"),
        ({"posts": [P1, P1]}, "posts[1].id", "used twice"),
        ({"posts": [P1, "p2"]}, "posts[1]", "named values"),
        ({"posts": [P1, P2 | {"id": "p 2"}]}, "posts[1].id", "cannot be an id"),
        ({"sections": [SECTION | {"posts": ["p1", "p3"]}]}, "sections[0].posts[1]", "not known"),
        ({"sections": [SECTION | {"posts": ["p1", "p1"]}]}, "sections[0].posts[1]", "used twice"),
        ({"sections": [SECTION | {"posts": ["p1"]}]}, "sections[0].posts", "exactly 2"),
        ({"sections": [SECTION | {"system": "copled"}]}, "sections[0].system", "coupled"),
        ({"sections": [SECTION | {"track": "double"}]}, "sections[0].track", "cannot work double"),
    ],
)
def test_a_wrong_description_names_the_place_and_the_cause(changes, place, cause):
    with pytest.raises(Malformed, match=cause) as error:
        read_layout(description("coupled", **changes))
    assert error.value.place == place


def test_posts_may_go_by_number():
    sections = [{"id": 1, "system": "Telephone", "posts": [1, 2]}]
    layout = read_layout({"posts": [{"id": 1}, {"id": 2}], "sections": sections})
    assert read_operation(layout, {"op": "A", "post": 1, "train": 7}, MORNING).section == "1"
