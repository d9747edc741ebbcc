import argparse
import os
from pathlib import Path

from benchmarks import desks, growth, live, rates, short_cuts

MEASURES = {
    "rates": lambda database, given: rates.measure(database, given.seconds),
    "short-cuts": lambda database, given: short_cuts.measure(database),
    "posts": lambda database, given: growth.posts(database),
    "streams": lambda database, given: live.measure(database),
    "idle-desk": lambda database, given: desks.measure(desks.idle, database, given.checkout),
    "desks": lambda database, given: desks.measure(desks.at_a_meeting, database, given.checkout),
    "journal": lambda database, given: growth.journal(database, given.entries, given.keep),
    "evidence": lambda database, given: growth.evidence(database, given.entries, given.keep),
}

parser = argparse.ArgumentParser(
    "python -m benchmarks", epilog="TEST_DATABASE_URL names a PostgreSQL to make databases in."
)
parser.add_argument("measures", nargs="*", metavar="MEASURE", help=", ".join(MEASURES))
parser.add_argument("--only", choices=["sqlite", "postgresql"])
parser.add_argument("--seconds", type=float, default=2, help="of each round of a rate")
parser.add_argument("--entries", type=int, default=1_000_000, help="in the long journal")
parser.add_argument("--keep", metavar="NAME", help="keep the long journals for the next run")
parser.add_argument("--checkout", type=Path, help="whose desks to measure, in place of this one's")
given = parser.parse_args()
if unknown := set(given.measures) - set(MEASURES):
    parser.error(f"no such measure: {', '.join(unknown)}")

databases = {"sqlite": "", "postgresql": os.environ.get("TEST_DATABASE_URL")}
for kind, database in databases.items():
    if database is None and given.only != "sqlite":
        print("PostgreSQL is left out: TEST_DATABASE_URL is not set.")
    elif given.only in (None, kind):
        for name in given.measures or MEASURES:
            for what, figure in MEASURES[name](database, given).items():
                print(f"{kind:<11}{what:<58}{figure:>10}", flush=True)
