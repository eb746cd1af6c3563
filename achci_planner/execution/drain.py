"""How fast the battery drains, with distance and with time, as learnt from its level."""

_LEAST_DRIVE = 0.05  # of the range; over less, a gauge's steps would pass for a fast drain
_LEAST_FALL = 0.02  # of the battery, while standing, likewise
_JUMP = 0.1  # a change this large between two readings is the gauge's, and teaches nothing
_STANDING_SECONDS = 3.0


class Drain:
    """Levels and falls are fractions of a full battery."""

    def __init__(self, full_range: float) -> None:
        self._full_range = full_range
        self._cost = self._driving_fall = self._seconds = self._standing_fall = 0.0
        self._last: tuple[float, float] | None = None  # the time and the level
        self._drove = 0.0
        self.per_cost, self.per_second = 1 / full_range, 0.0

    def drove(self, cost: float, now: float) -> None:
        self._cost, self._drove = self._cost + cost, now

    def observe(self, now: float, level: float, at_charger: bool) -> None:
        last, self._last = self._last, (now, level)
        if last is None or at_charger or abs(fall := last[1] - level) > _JUMP:
            return
        if now < self._drove + _STANDING_SECONDS:
            self._driving_fall += fall
            share = self._cost / self._full_range
            if share and max(share, self._driving_fall / 2) >= _LEAST_DRIVE:
                self.per_cost = max(self._driving_fall / self._cost, 1 / self._full_range)
        elif now > last[0]:
            self._seconds, self._standing_fall = (
                self._seconds + now - last[0],
                self._standing_fall + fall,
            )
            if self._standing_fall >= _LEAST_FALL:
                self.per_second = self._standing_fall / self._seconds

    def fade(self) -> None:
        """After each charge, so that recent trips count for more."""
        self._cost, self._driving_fall = self._cost / 2, self._driving_fall / 2
        self._seconds, self._standing_fall = self._seconds / 2, self._standing_fall / 2
