"""How far a tour has got. This is all that is saved, and each method leaves it consistent."""

from dataclasses import dataclass, field

from ...support.text import waypoint_label
from .endings import Outcome
from .job import Job, Place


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
    """A stop is an index into the job's places. It leaves OPEN once in each lap."""

    job: Job
    records: list[StopRecord]
    last: int | None = None  # the stop that has to end each lap
    home: Place | None = None  # where the first plan began
    lap: int = 1
    order: list[int] = field(default_factory=list)  # the running order
    at_home: bool = False
    spent: float = 0.0  # of the range, since it was last refilled
    carried: float = 0.0
    finished: bool = False

    @classmethod
    def begin(cls, job: Job) -> "Itinerary":
        last = len(job.places) - 1 if job.end == "last" else None
        tour = cls(job, [StopRecord() for _ in job.places], last)
        tour.set_out()
        return tour

    def set_out(self) -> None:
        """From the start, empty, and in the first lap with the job's charge."""
        job, self.spent, self.carried = self.job, 0.0, 0.0
        if self.lap == 1 and job.max_trip_cost is not None and job.charge is not None:
            self.spent = job.max_trip_cost - job.charge

    def label(self, stop: int) -> str:
        return waypoint_label(stop, self.job.places[stop].name)

    def open_stops(self) -> list[int]:
        return [stop for stop, each in enumerate(self.records) if each.outcome == Outcome.OPEN]

    def due_stops(self) -> list[int]:
        """The open stops to visit next. One that has failed waits for those that have not."""
        stops = self.open_stops()
        leaders = self.job.leaders(stops)
        final = [self.last] if self.last in leaders else []
        others = [stop for stop in stops if not final or leaders[stop] != leaders[final[0]]]
        for most in sorted({self.records[stop].failures for stop in others}):
            ready = [stop for stop in others if self.records[stop].failures <= most]
            served = {leaders[stop] for stop in ready}
            put_off = [stop for stop in others if leaders[stop] not in served]
            if not put_off:
                return ready + final
            waiting = self.job.followers(stops, put_off)
            if due := [stop for stop in ready if stop not in waiting]:
                return due
        return final

    def add(self, more: Job, every_lap: bool) -> None:
        self.job = self.job.plus(more)
        self.records += [StopRecord(every_lap=every_lap) for _ in more.places]

    def visited(self, stop: int, task_failure: str = "") -> None:
        """The robot has been there, and has waited and tried the task."""
        self.carried += self.job.places[stop].load
        for other in self._alternatives(stop):
            self._record(other, Outcome.NOT_CHOSEN, f"{self.label(stop)} of its group was visited")
        if task_failure:
            self.miss(stop, Outcome.TASK_FAILED, task_failure)
        else:
            self._record(stop, Outcome.DONE, "")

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
        job, followers = self.job, {}
        if job.places[stop].group or any(before == stop for before, _ in job.precedences):
            followers = job.followers(self.open_stops(), [stop])
        self._record(stop, outcome, reason)
        for later, cause in followers.items():
            reason = f"it must follow {self.label(cause)}, which was missed"
            self._record(later, Outcome.HELD_BACK, reason)

    def lap_is_over(self) -> bool:
        return not self.open_stops() and (self.at_home or self.job.end != "start")

    def next_lap(self) -> None:
        """Or the end, after the last."""
        if self.lap == self.job.laps:
            self.finished = True
            return
        self.lap, self.order = self.lap + 1, []
        for record in self.records:
            if record.every_lap:
                record.outcome, record.reason, record.failures = Outcome.OPEN, "", 0

    def _alternatives(self, stop: int) -> list[int]:
        places, group = self.job.places, self.job.places[stop].group
        if not group:
            return []
        return [each for each in self.open_stops() if each != stop and places[each].group == group]

    def _record(self, stop: int, outcome: Outcome, reason: str) -> None:
        record = self.records[stop]
        assert record.outcome == Outcome.OPEN
        record.outcome, record.reason = outcome, reason
        if outcome == Outcome.DONE:
            record.laps_done += 1
        elif outcome.is_miss:
            record.laps_missed += 1
