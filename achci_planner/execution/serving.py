"""The states at a stop: its wait and its task."""

from .agenda import Agenda
from .context import Context
from .endings import TourError
from .goals import Order
from .states import Event
from .world import Answer, Reply, Server


class Serving:
    """A robot that is no longer at the stop drives there again, and begins the wait anew."""

    def __init__(self, run: Context, agenda: Agenda) -> None:
        self._run, self._agenda = run, agenda
        self._task: Order | None = None

    def is_at_stop(self) -> bool:
        visit, reached = self._agenda.visit, self._agenda.reached
        return bool(visit and visit.stop is not None and reached and self._run.is_at(reached))

    def dwell(self) -> Event | None:
        assert self._agenda.visit is not None
        if self._run.pose is not None and not self.is_at_stop():
            return Event.REPLAN
        return Event.DONE if self._agenda.waited() >= self._agenda.visit.place.wait else None

    def work(self) -> Event | None:
        run, agenda = self._run, self._agenda
        assert agenda.visit is not None
        place, timeout = agenda.visit.place, run.policy.driving.task_timeout
        is_overdue = run.seconds_in_state() > timeout
        if run.order is None or run.order.goal is None:
            if not self.is_at_stop():
                return Event.REPLAN
            if not place.task:
                return self._finish("")
            if run.goals.has_task():
                earlier = "its task could not begin, since an earlier one has not ended"
                return self._finish(earlier) if is_overdue else None
        try:
            reply, self._task = run.have_done(Server.TASK, place), run.order
        except TourError as error:
            return self._finish(f"its task failed: {error}")
        longest = max(run.energy.task_seconds.get(place.task, 0.0), run.seconds_in_state())
        run.energy.task_seconds[place.task] = longest
        if reply is not None:
            return self._finish(_failure_in(reply))
        if is_overdue:
            return self._finish(f"its task was not done within task_timeout, {timeout:g} s")
        return None

    def has_task(self) -> bool:
        return self._task is not None and self._task.goal is not None

    def collect(self, tour_ends: bool) -> None:
        """A task that ended by itself as it was broken off counts, so that it is not done twice.

        Some servers answer a cancel with a failure, so a tour that ends leaves that stop open.
        """
        task, self._task = self._task, None
        goal = task.goal if task else None
        if goal is None or goal.end is None or self._agenda.visit is None:
            return
        has_failed = goal.end.answer == Answer.FAILED and (goal.cancelled is None or not tour_ends)
        if has_failed or goal.end.answer == Answer.SUCCEEDED:
            self._finish(_failure_in(goal.end))

    def _finish(self, failure: str) -> Event:
        self._task = None
        self._agenda.finish(failure)
        return Event.DONE


def _failure_in(reply: Reply) -> str:
    failure = f"its task failed: {reply.reason or 'the server gave no reason'}"
    return "" if reply.answer == Answer.SUCCEEDED else failure
