"""A signaller who does only what the book says is due."""

from interlock import Turn, describe_section, steps_due
from interlock.engine.catalogue import declaration_for

FURTHER_TRAIN = "900"
MOST_STEPS = 100


def _request(section, due):
    request = {"post": due.post, "op": due.op, "section": section, "text": "As due."}
    return request | {"train": due.train or FURTHER_TRAIN, **due.fields}


def _inside(layout, state, section):
    tracks = describe_section(layout, state, section)["tracks"].values()
    return {train for track in tracks for train in track["trains"]}


def _to_rest(layout, state, section, take):
    """Gives the state at rest, and the trains that were inside on the way."""
    seen = set()
    for _step in range(MOST_STEPS):
        due = next((d for d in steps_due(layout, state, section) if d.turn is Turn.DUE), None)
        if due is None:
            assert not _inside(layout, state, section), "A train is inside, and nothing is due."
            assert not describe_section(layout, state, section)["authorities"]
            return state, seen
        assert not due.fields.get("reset")
        state = take(_request(section, due))
        seen |= _inside(layout, state, section)
        # A train whose departure is not reported shows only when it is reported out.
        if declaration_for(layout, due.op, section).movement:
            seen |= {due.train} - {""}
    raise AssertionError(f"The due steps go round in a circle, through {due}.")


def work_one_more_train(layout, state, section, take):
    """`take` enters a request, which must be accepted, and gives the state after it."""
    state, _seen = _to_rest(layout, state, section, take)
    for track in describe_section(layout, state, section)["tracks"]:
        seen = set()
        # A written order or a request to unblock may have to come first.
        for _start in range(3):
            steps = steps_due(layout, state, section)
            due = next(d for d in steps if d.turn is Turn.OPEN and d.track == track)
            state, seen = _to_rest(layout, take(_request(section, due)), section, take)
            if seen:
                break
        assert seen == {FURTHER_TRAIN}, track
