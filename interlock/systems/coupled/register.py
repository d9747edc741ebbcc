"""Selects the entries for the fault register.

It reads stored entries, so it uses literal strings that later rules cannot change.
"""

from interlock.model.operation import Event
from interlock.model.system import RegisterStep


def register_step(event: Event) -> RegisterStep | None:
    op, remedy = event.operation.op, event.facts.get("remedy")
    if not remedy:
        # The first such report changed to telephone block. Further ones were only entered.
        return RegisterStep("report", ("418", "422 a"), oldest=True) if op == "understood" else None
    articles = (remedy.partition(",")[0],)
    if "giving back" not in remedy:
        # A section has one remedy at a time, and a report during it falls under art. 418.
        return RegisterStep("report", articles)
    # Giving a release back leaves nothing to repair until its seal is broken.
    if op in ("break_seal", "understood", "hand_operate", "block_control"):
        return RegisterStep("seal", articles, opens=op == "break_seal")
    return None
