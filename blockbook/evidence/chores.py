from blockbook.background.chores import chore
from blockbook.evidence.checkpoint_store import make_what_is_owed


@chore(every=10)
def make_checkpoints() -> None:
    make_what_is_owed()
