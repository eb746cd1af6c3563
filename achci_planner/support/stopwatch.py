"""Time by stage."""

import time
from collections.abc import Callable


class Stopwatch:
    def __init__(self, on_lap: Callable[[str], None] | None = None) -> None:
        self._on_lap = on_lap
        self.laps: dict[str, float] = {}
        self._last = time.perf_counter()

    def lap(self, stage: str) -> dict[str, float]:
        """End a stage. Returns the seconds of all stages so far."""
        now = time.perf_counter()
        self.laps[stage], self._last = now - self._last, now
        if self._on_lap is not None:
            self._on_lap(stage)
        return self.laps
