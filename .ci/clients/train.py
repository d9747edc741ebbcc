"""Works a train with the generated Python client. Takes the server's address and a token."""

import sys

from generated import AuthenticatedClient, models
from generated.api.lines import (
    lines_create,
    lines_operations_create,
    lines_posts_books_block_list,
    lines_state_retrieve,
)

LINE, TRAIN = "python", "3020"
client = AuthenticatedClient(sys.argv[1], sys.argv[2], raise_on_unexpected_status=True)

description = models.LineDescription(
    id=LINE,
    kind=models.LineDescriptionKind.TRAINING,
    posts=[models.PostDescription(id="p1"), models.PostDescription(id="p2")],
    sections=[
        models.SectionDescription(
            id="s", system=models.SectionDescriptionBlockSystem.TELEPHONE, posts=["p1", "p2"]
        )
    ],
)
line = lines_create.sync(client=client, body=description)
assert isinstance(line, models.Line), line
assert [post.id for post in line.posts] == ["p1", "p2"]

steps = [
    models.OpA(op="A", post="p1", train=TRAIN),
    models.OpB(op="B", post="p2", train=TRAIN),
    models.OpC(op="C", post="p1", train=TRAIN),
    models.OpCz(op="Cz", post="p2", train=TRAIN),
    models.OpD(op="D", post="p2", train=TRAIN, complete=True),
    models.OpDz(op="Dz", post="p1", train=TRAIN),
]
phases = []
for step in steps:
    entry = lines_operations_create.sync(LINE, client=client, body=step)
    assert isinstance(entry, models.Entry), entry
    state = lines_state_retrieve.sync(LINE, client=client)
    assert isinstance(state, models.State), state
    assert state.posts["p1"].on_duty is None
    phases.append(state.sections["s"].tracks["single"].phase)
    if step.op == "C":
        assert [(due.post, due.op.value) for due in state.sections["s"].due] == [("p2", "Cz")]
assert (phases[0], phases[-1]) == (models.TrackPhase.ASKED, models.TrackPhase.AT_REST)

refusal = lines_operations_create.sync(LINE, client=client, body=steps[-1])
assert isinstance(refusal, models.Problem), refusal
book = lines_posts_books_block_list.sync(LINE, "p1", client=client)
assert isinstance(book, models.PaginatedBookRowList), book
assert [row.op for row in book.results] == ["A", "B", "C", "Cz", "Dz"], book
print("The Python client has worked a train.")
