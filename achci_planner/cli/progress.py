"""A line on the terminal that says what a long plan is doing."""

import logging
import sys
import threading
import time
from collections.abc import Sequence

from ..support.text import LOGGER

_PATIENCE = 1.0  # seconds before it appears
STAGES = ("placing waypoints", "computing costs", "ordering", "tracing the path")
WITH_AREAS = (STAGES[0], "laying swaths", *STAGES[2:])
_CLEAR = "\r\x1b[K"


class Progress:
    """Shows nothing unless stderr is a terminal, and leaves nothing behind."""

    def __init__(self, stages: Sequence[str] = STAGES) -> None:
        self._stages, self._stage, self._shown = stages, 0, False
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def __enter__(self) -> "Progress":
        if sys.stderr is not None and sys.stderr.isatty():
            LOGGER.addFilter(self._make_room)
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        if self._thread.ident is not None:
            self._thread.join()
            LOGGER.removeFilter(self._make_room)
            self._make_room()

    def stage_ended(self, _name: str) -> None:
        self._stage = min(self._stage + 1, len(self._stages) - 1)

    def _show(self) -> None:
        began, pause = time.monotonic(), _PATIENCE
        while not self._done.wait(pause):
            step = f"{self._stages[self._stage]} (step {self._stage + 1} of {len(self._stages)})"
            line = f"{_CLEAR}achci: {step}, {time.monotonic() - began:.0f} s"
            print(line, end="", file=sys.stderr, flush=True)
            self._shown, pause = True, 0.2

    def _make_room(self, _record: logging.LogRecord | None = None) -> bool:
        if self._shown:
            print(_CLEAR, end="", file=sys.stderr, flush=True)
        return True
