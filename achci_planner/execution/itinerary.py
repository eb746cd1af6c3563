"""How far a tour has got. This is all that is saved, and each method leaves it consistent."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ..cover.area import area_label
from ..mission import Mission, Waypoint
from ..support.text import plain, waypoint_label
from .endings import Outcome
from .subsets import followers, joined, leaders
from .swaths import Swath, Sweep


@dataclass
class StopRecord:
    """`outcome`, `reason` and `failures` are those of the present lap; the counts, of all laps."""

    outcome: Outcome = Outcome.OPEN
    reason: str = ""
    failures: int = 0
    laps_done: int = 0
    laps_missed: int = 0
    every_lap: bool = True


@dataclass
class Itinerary:
    """A stop is an index into the mission's waypoints. It leaves OPEN once in each lap."""

    mission: Mission
    records: list[StopRecord]
    last: int | None = None  # the stop that has to end each lap
    home: Waypoint | None = None  # where the first plan began
    lap: int = 1
    order: list[int] = field(default_factory=list)  # of this lap, and the next keeps it
    at_home: bool = False
    spent: float = 0.0  # of the range, since it was last refilled
    carried: float = 0.0
    finished: bool = False
    laps: int = 1  # 0 is for ever
    time_limit: float | None = None  # of each plan
    home_dock: Waypoint | None = None  # the robot's very pose there, if `home` had to be beside it
    map_id: str = ""
    on_board: list[int] = field(default_factory=list)  # shipments, also from earlier laps
    sweep: Sweep = field(default_factory=Sweep)

    @classmethod
    def begin(cls, mission: Mission, laps: int = 1, time_limit: float | None = None) -> "Itinerary":
        last = len(mission.waypoints) - 1 if mission.end == "last" else None
        tour = cls(
            mission,
            [StopRecord() for _ in mission.waypoints],
            last,
            laps=laps,
            time_limit=time_limit,
            sweep=Sweep.begin([0] * len(mission.areas)),
        )
        tour.on_board = [at for at, each in enumerate(mission.shipments) if each.pickup is None]
        tour.set_out()
        return tour

    def set_out(self) -> None:
        """From the start, empty, and in the first lap with the mission's charge."""
        mission, self.spent, self.carried = self.mission, 0.0, 0.0
        if self.lap == 1 and mission.max_trip_cost is not None and mission.charge is not None:
            self.spent = mission.max_trip_cost - mission.charge

    def label(self, stop: int) -> str:
        return waypoint_label(stop, self.mission.waypoints[stop].name)

    def open_stops(self) -> list[int]:
        return [stop for stop, each in enumerate(self.records) if each.outcome == Outcome.OPEN]

    def due_stops(self) -> list[int]:
        """The open stops to visit next. One that has failed waits for those that have not."""
        stops = self.open_stops()
        first = leaders(self.mission, stops)
        final = [self.last] if self.last in first else []
        others = [stop for stop in stops if not final or first[stop] != first[final[0]]]
        if self.mission.keep_order:
            return others + final
        for most in sorted({self.records[stop].failures for stop in others}):
            ready = [stop for stop in others if self.records[stop].failures <= most]
            served = {first[stop] for stop in ready}
            put_off = [stop for stop in others if first[stop] not in served]
            if not put_off:
                return ready + final
            waiting = followers(self.mission, stops, put_off)
            if due := [stop for stop in ready if stop not in waiting]:
                return due
        return final

    def add(self, more: Mission, every_lap: bool) -> None:
        known = len(self.mission.shipments)
        self.on_board += [
            known + at for at, each in enumerate(more.shipments) if each.pickup is None
        ]
        self.mission = joined(self.mission, more)
        self.records += [StopRecord(every_lap=every_lap) for _ in more.waypoints]

    def visited(self, stop: int, task_failure: str = "") -> None:
        """The robot has been there, and has waited and tried the task."""
        self.carried += self.mission.waypoints[stop].load
        for other in self._alternatives(stop):
            self._record(other, Outcome.NOT_CHOSEN, f"{self.label(stop)} of its group was visited")
        if task_failure:
            self.miss(stop, Outcome.TASK_FAILED, task_failure)
        else:
            self.on_board = self._on_board_after(stop)
            self._record(stop, Outcome.DONE, "")

    def load_after(self, stop: int) -> float:
        """All that the robot would carry on leaving it."""
        parcels = sum(self.mission.shipments[each].load for each in self._on_board_after(stop))
        return self.carried + self.mission.waypoints[stop].load + parcels

    def undelivered(self, stops: Iterable[int]) -> float:
        """The load of the parcels on board that none of `stops` takes off."""
        served = {each for stop in stops for each in self._group_of(stop)} if self.on_board else ()
        parcels = (self.mission.shipments[each] for each in self.on_board)
        return sum(each.load for each in parcels if each.drop_off not in served)

    def failed(self, stop: int, reason: str, retries: int) -> None:
        """The stop stays open, and loses its place in the running order, until no retry is left."""
        record = self.records[stop]
        record.failures, record.reason = record.failures + 1, reason
        self.order = [each for each in self.order if each != stop]
        if record.failures > retries:
            self.miss(stop, Outcome.NOT_REACHED, reason)

    def miss(self, stop: int, outcome: Outcome, reason: str) -> None:
        """This holds back the stops that must follow it, unless another of its group will do."""
        if self._alternatives(stop):
            self._record(stop, Outcome.NOT_CHOSEN, reason)
            return
        mission, held = self.mission, {}
        if mission.precedences or mission.shipments:
            waiting = [each for at, each in enumerate(mission.shipments) if at not in self.on_board]
            held = followers(replace(mission, shipments=tuple(waiting)), self.open_stops(), [stop])
        self._record(stop, outcome, reason)
        for later, cause in held.items():
            is_pickup = any((a, b) == (later, cause) for a, b, _ in mission.parcels)
            needs = "is the pick-up for" if is_pickup else "must follow"
            reason = f"it {needs} {self.label(cause)}, which was missed"
            self._record(later, Outcome.HELD_BACK, reason)

    def skip(self, part: Swath) -> str:
        """Leaves it unswept, and returns what to tell the user."""
        self.sweep.skip(part)
        area, (x, y) = area_label(part.area, self.mission.areas[part.area]), part.points[0]
        fate = "missed" if self.sweep.is_second_try else "put off"
        return f"{fate} {part.length:.1f} m of {area} from ({x:.2f}, {y:.2f}): {plain(part.reason)}"

    def has_work(self) -> bool:
        """In this lap, besides going home."""
        return self.sweep.is_open or bool(self.open_stops())

    def lap_is_over(self) -> bool:
        return not self.has_work() and (self.at_home or self.mission.end != "start")

    def next_lap(self) -> None:
        """Or the end, after the last."""
        if self.lap == self.laps:
            self.finished = True
            return
        self.lap, self.sweep = self.lap + 1, Sweep.begin(self.sweep.laps_missed)
        for record in self.records:
            if record.every_lap:
                record.outcome, record.reason, record.failures = Outcome.OPEN, "", 0
        for each in self.on_board:
            pickup = self.mission.parcels[each][0]
            for stop in () if pickup is None else self._group_of(pickup):
                if self.records[stop].outcome == Outcome.OPEN:
                    self.miss(stop, Outcome.HELD_BACK, "its last parcel is still on board")

    def _on_board_after(self, stop: int) -> list[int]:
        here, shipments = self._group_of(stop), self.mission.shipments
        kept = [each for each in self.on_board if shipments[each].drop_off not in here]
        return kept + [at for at, each in enumerate(shipments) if each.pickup in here]

    def _group_of(self, stop: int) -> list[int]:
        places = self.mission.waypoints
        if not (group := places[stop].group):
            return [stop]
        return [at for at, each in enumerate(places) if each.group == group]

    def _alternatives(self, stop: int) -> list[int]:
        others = (each for each in self._group_of(stop) if each != stop)
        return [each for each in others if self.records[each].outcome == Outcome.OPEN]

    def _record(self, stop: int, outcome: Outcome, reason: str) -> None:
        record = self.records[stop]
        assert record.outcome == Outcome.OPEN
        drop_offs = {self.mission.shipments[each].drop_off for each in self.on_board}
        if outcome.is_miss and drop_offs.intersection(self._group_of(stop)):
            reason += "; its parcel stays on board"
        record.outcome, record.reason = outcome, reason
        if outcome == Outcome.DONE:
            record.laps_done += 1
        elif outcome.is_miss:
            record.laps_missed += 1
