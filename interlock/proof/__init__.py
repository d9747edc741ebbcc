"""The proof: every reachable state of each block system, against a model of the trains.

    verdict = explore(CASES["coupled"])
    if verdict.counter_example:
        print(verdict.counter_example.breach, *verdict.counter_example.sequence, sep="\n")

docs/proof.md says what this proves, and under which assumptions.
"""

from interlock.proof.case import Case
from interlock.proof.cases import CASES
from interlock.proof.explorer import CounterExample, Verdict, explore

__all__ = ["CASES", "Case", "CounterExample", "Verdict", "explore"]
