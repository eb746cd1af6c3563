"""The library's warnings, for the page in place of the terminal."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from ..support.text import LOGGER

_thread = threading.local()


@contextmanager
def warnings_heard() -> Iterator[list[str]]:
    """Collects those that this thread logs within the block."""
    LOGGER.addFilter(_divert)
    outer, _thread.heard = getattr(_thread, "heard", None), []
    try:
        yield _thread.heard
    finally:
        _thread.heard = outer


def _divert(record: logging.LogRecord) -> bool:
    if (heard := getattr(_thread, "heard", None)) is not None:
        heard.append(record.getMessage())
    return heard is None
