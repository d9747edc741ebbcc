from blockbook.background.jobs import for_each, job
from blockbook.evidence.checkpoint_store import make_due_checkpoints
from blockbook.lines.models import Line


@job("blockbook.evidence.chores.make_checkpoints", every=10)
def make_checkpoints() -> None:
    for_each(Line.objects.all(), "Making checkpoints", make_due_checkpoints)
