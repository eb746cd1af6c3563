"""Repeat the study of Goutham et al.: python benchmarks/paper.py --data DIR. See docs/paper.md."""

import os
import sys

if __name__ == "__main__":
    # Every method gets one core. These are read when NumPy and Numba load.
    for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{pool}_NUM_THREADS"] = "1"
    from study.command import main

    sys.exit(main())
