"""Chapter 6: the time and memory of the robust criteria over a long-only box.

Each is measured in a new process, whose peak includes Python and the imports.
"""

import multiprocessing
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import Row

import beyond_markowitz as bm


def measure(criterion: str, argument: float, count: int) -> Row:
    """One call, on a one-factor market whose covariances are 10% uncertain."""
    rng = np.random.default_rng(0)
    betas, mean = rng.normal(0.15, 0.045, (count, 1)), rng.uniform(0.03, 0.15, count)
    cov = betas @ betas.T + np.diag(rng.uniform(0.1, 0.3, count) ** 2)
    doubt = 0.1 * np.sqrt(np.outer(cov.diagonal(), cov.diagonal()))
    box = bm.BoxUncertainty(mean - 0.01, mean + 0.01, cov - doubt, cov + doubt)
    start = time.perf_counter()
    getattr(bm, criterion)(box, argument, bounds=(0, 1))
    seconds = time.perf_counter() - start
    # Linux's own count, since getrusage would carry over the parent's peak.
    peak = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    note = f"peak of {int(peak) / 1024:.0f} MB"
    return Row(f"{criterion}, {count} assets", seconds, note=note)


def rows() -> Iterator[Row]:
    """At 75 assets the programme is compiled for reuse, and at 300 it is not."""
    for count in 75, 300:
        for call in ("robust_mean_variance", 3), ("robust_telser", 0.3):
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                yield pool.apply(measure, (*call, count))
