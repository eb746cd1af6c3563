"""Random events thrown at random missions, with an observer of the running tour's invariants.

Run it as `scripts/run python3 benchmarks/invariants.py [TOURS [FIRST_SEED]]`.
"""

import logging
import multiprocessing
import sys
from collections import Counter
from pathlib import Path

from measure import Targets, row, table

sys.path.append(str(Path(__file__).resolve().parents[1] / "test" / "helpers"))


def one_tour(seed: int) -> Counter[str]:
    from random_tours import Violation, simulate

    logging.disable(logging.WARNING)
    try:
        return Counter(simulate(seed))
    except Violation as violation:
        print(violation, flush=True)
        return Counter(["violation"])


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 10_000
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    with multiprocessing.Pool() as pool:
        seen = sum(pool.imap_unordered(one_tour, range(first, first + count), 20), Counter[str]())
    table("Event or outcome", f"In {count:,} tours")
    for name, times in sorted(seen.items()):
        row(name, times)
    targets = Targets()
    targets.at_most("violations", seen["violation"], 0)
    sys.exit(targets.report())
