"""Time by stage."""

import time


class Stopwatch:
    def __init__(self) -> None:
        self.laps: dict[str, float] = {}
        self._last = time.perf_counter()

    def lap(self, stage: str) -> dict[str, float]:
        """End a stage. Returns the seconds of all stages so far."""
        now = time.perf_counter()
        self.laps[stage], self._last = now - self._last, now
        return self.laps
