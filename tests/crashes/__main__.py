"""`make crash`: a round on each database, side by side, and a summary."""

import signal
import sys
import time
from argparse import ArgumentParser
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from tests.crashes.checks import faults
from tests.crashes.rounds import Round


def main():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200, help="70 %% of them on PostgreSQL")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-mount", action="store_true", help="RLIMIT_FSIZE, and no tmpfs")
    asked = parser.parse_args()
    if asked.kills < 5:
        parser.error("--kills must be at least 5, for one of each kind")
    on_sqlite = asked.kills * 3 // 10
    shares = {"PostgreSQL": asked.kills - on_sqlite, "SQLite": on_sqlite}
    how = {"mount": not asked.no_mount, "progress": partial(print, file=sys.stderr)}
    rounds = [Round(database, kills, asked.seed, **how) for database, kills in shares.items()]
    started, failed = time.monotonic(), False
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # to leave no process or mount
    with ThreadPoolExecutor() as threads:
        try:
            results = list(threads.map(Round.run, rounds))
        finally:
            for each in rounds:
                each.called_off = True
    for each, evidence in zip(rounds, results, strict=True):
        found = faults(evidence)
        failed |= bool(found)
        print(f"\n{each.database}")
        for name, figure in (each.figures(evidence) | {"faults": len(found)}).items():
            print(f"  {name:44}{figure:>8}")
        for kind, what in found.items():
            print(f"  FAULT, {kind}: {str(what)[:500]}")
    verdict, seconds = "FAILED" if failed else "Passed", time.monotonic() - started
    print(f"\n{verdict}: {asked.kills} kills with seed {asked.seed}, in {seconds:.0f} s.")
    return failed


if __name__ == "__main__":
    sys.exit(main())
