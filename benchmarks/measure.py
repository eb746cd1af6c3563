"""Timing, memory and reporting for the benchmarks."""

import argparse
import multiprocessing
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")


def parser_with_data(description: str | None) -> argparse.ArgumentParser:
    def folder(text: str) -> Path:
        if not Path(text).is_dir():
            raise argparse.ArgumentTypeError(f"{text} is no folder; see docs/performance.md")
        return Path(text)

    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--data", type=folder, required=True, help="the public benchmark files")
    return parser


def timed(
    work: Callable[[], T], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> tuple[T, float]:
    """The last result, and the median of the seconds."""
    seconds = []
    for _ in range(repeats):
        began = clock()
        result = work()
        seconds.append(clock() - began)
    return result, statistics.median(seconds)


def cpu_timed(work: Callable[..., T], *arguments: Any, repeats: int = 1) -> tuple[T, float]:
    """The same, in processor time."""
    return timed(lambda: work(*arguments), repeats, time.process_time)


def megabytes(field: str = "VmHWM", pid: int | str = "self") -> float:
    """A process's resident memory: VmHWM is the peak, VmRSS the present."""
    found = re.search(rf"{field}:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    assert found is not None
    return int(found[1]) * 1024 / 1e6


def in_new_process(work: Callable[..., T], *arguments: Any) -> T:
    """So that the peak of memory is that of `work` alone."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(work, arguments)


def table(*headings: str) -> None:
    print()
    row(*headings)
    row(*["---"] * len(headings))


def row(*cells: object) -> None:
    """A line of a Markdown table. Floats get three figures."""
    texts = (f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else cell for cell in cells)
    print("|", " | ".join(map(str, texts)), "|", flush=True)


class Targets:
    """Collects figures that have a bound, for a last table and the exit status."""

    def __init__(self) -> None:
        self._rows: list[tuple[str, str, str, bool]] = []

    def at_least(self, what: str, value: float, bound: float) -> None:
        self._rows.append((what, f"{value:.4g}", f"{bound:g} or more", value >= bound))

    def at_most(self, what: str, value: float, bound: float) -> None:
        self._rows.append((what, f"{value:.4g}", f"{bound:g} or less", value <= bound))

    def report(self) -> int:
        table("Target", "Measured", "Bound", "Met")
        for *cells, met in self._rows:
            row(*cells, "yes" if met else "NO")
        return int(not all(met for *_, met in self._rows))
