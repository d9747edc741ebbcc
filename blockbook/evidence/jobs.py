from blockbook.background.jobs import job
from blockbook.evidence.checkpoint_store import make_what_is_owed


@job("blockbook.evidence.chores.make_checkpoints", every=10)
def make_checkpoints() -> None:
    make_what_is_owed()
