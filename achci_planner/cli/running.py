"""What the subcommands share."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from ..deadline import Deadline, as_deadline
from ..formats.source import PathLike, Source
from ..support.text import LOGGER

Result = TypeVar("Result")
_PLOTS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def interruptible(
    work: Callable[..., Result], time_limit: float | None, *arguments: Any, **keywords: Any
) -> Result:
    """Python sees Ctrl-C only between calls into the kernels, so they run on another thread."""
    deadline: Deadline = as_deadline(time_limit)
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(work, *arguments, time_limit=deadline, **keywords).result()
        finally:
            deadline.cancel()


def check_plot_name(path: PathLike | None) -> None:
    if path is not None and Source(path).suffix not in _PLOTS:
        raise Source(path).refuse(f"a plot's name must end in {', '.join(_PLOTS)}")


def warn_of_timeout(timed_out: bool) -> None:
    if timed_out:
        LOGGER.warning("time_limit cut the improvement short; this is the best tour so far")
