"""What must hold after a round, judged from what the clients saw."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass
class Evidence:
    journal: list
    acknowledged: list
    streams: list
    webhooks: list
    """Each of these holds entries, as the API shows them. `streams` has a list for each stream."""
    verify_complaint: str = ""
    wrong_answers: list = field(default_factory=list)


def _marks(entries):
    return [(entry["seq"], entry["hash"]) for entry in entries]


def _steps(entries):
    return Counter((entry["train"], entry["op"]) for entry in entries if entry["train"])


def faults(evidence):
    """What went wrong, by kind. Empty if nothing did."""
    journal, heard = _marks(evidence.journal), list(dict.fromkeys(_marks(evidence.webhooks)))
    found = {
        "acknowledged but lost": sorted({*_marks(evidence.acknowledged)} - {*journal}),
        # Every writer retries to the end, so each step of a train is acknowledged, and once.
        "entered more often than asked": [
            *(_steps(evidence.journal) - _steps(evidence.acknowledged))
        ],
        "gap before": [seq for n, (seq, _) in enumerate(journal, 1) if seq != n][:1],
        "verify": evidence.verify_complaint,
        "stream unlike the journal": [
            n for n, stream in enumerate(evidence.streams, 1) if _marks(stream) != journal
        ],
        # The first entry opens the line, before it can have an endpoint.
        "webhook missing": sorted({*journal[1:]} - {*heard}),
        "webhook of no entry": sorted({*heard} - {*journal}),
        "webhooks out of order": heard != sorted(heard),
        "wrong answer": evidence.wrong_answers,
    }
    return {kind: what for kind, what in found.items() if what}
