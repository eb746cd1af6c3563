"""Our goals on Nav2 and the task server: which can still move the robot, and who else has one."""

import math
import secrets
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from .endings import TourCode, TourError
from .world import Answer, Reply, Server, World

_ASK_SECONDS = 1.0  # between two questions about a goal that is unanswered or being cancelled
_SLOW_ASK_SECONDS = 5.0  # and about one that runs, since a restarted server has lost the question
_LOST_SECONDS = 10.0  # for which a server has to deny a goal, as it may only be slow to take it in
_TASK_CANCEL_SECONDS = 10.0  # many task servers take no cancel
_LAG_SECONDS = 0.3  # between news that Nav2 sends at once on different topics
_NESTED_SECONDS = 1.0  # that the goals may outlast one of ours that sent them
_NESTING = (Server.FOLLOW_WAYPOINTS, Server.DOCK, Server.TASK)  # these send goals of their own
_OUTERMOST = (Server.FOLLOW_WAYPOINTS.value, Server.DOCK.value, Server.UNDOCK.value)


class Taken(Exception):
    """Someone else has cancelled our goal, or has sent Nav2 one of their own."""


@dataclass
class Goal:
    """Its times are by the steady clock."""

    server: Server
    id: str
    offered: float  # when its server was last there
    asked: float = -math.inf
    accepted: bool = False
    cancelled: float | None = None
    unknown_since: float | None = None
    end: Reply | None = None
    ended: float = math.inf


class Goals:
    """One for a process. A goal outlives its client, so each id is saved before its goal is sent.

    No goal is sent twice under one id, which would end a C++ server with an exception.
    """

    def __init__(
        self,
        world: World,
        timeout: float,
        save: Callable[[list[tuple[Server, str]]], None] = lambda _: None,
        earlier: Iterable[tuple[Server, str]] = (),
    ) -> None:
        """The goals of an `earlier` process are cancelled."""
        self.world, self.timeout, self._save = world, timeout, save
        now = world.steady()
        self.live = {id: Goal(server, id, now, cancelled=now) for server, id in earlier}
        self._past: deque[Goal] = deque(maxlen=100)
        self._overruled: set[str] = set()
        self.is_taken = False  # by an operator, however briefly

    def send(self, server: Server, order: Any) -> Goal:
        now = self.world.steady()
        goal = Goal(server, secrets.token_hex(16), offered=now, asked=now)
        self._save([(each.server, each.id) for each in (*self.live.values(), goal)])
        self.live[goal.id] = goal
        self.world.send(server, goal.id, order)
        return goal

    def cancel_all(self) -> None:
        for goal in self.live.values():
            if goal.cancelled is None:
                goal.cancelled = self.world.steady()
                self._ask(goal)

    def poll(self) -> None:
        """Takes in the replies, and asks again where one is overdue."""
        for reply in self.world.replies():
            self._hear(reply)
        now = self.world.steady()
        just_ended = (each for each in self._past if now <= each.ended + _NESTED_SECONDS)
        self.is_taken |= self.others_move(just_ended)
        for goal in list(self.live.values()):
            runs = goal.accepted and goal.cancelled is None and goal.unknown_since is None
            if self.world.is_offered(goal.server):
                goal.offered = now
                if now >= goal.asked + (_SLOW_ASK_SECONDS if runs else _ASK_SECONDS):
                    self._ask(goal)
            elif now > goal.offered + self.timeout:
                self._end(goal, Reply(goal.id, Answer.GONE))

    def awaited(self) -> list[Goal]:
        """The live goals, but for a task that has long ignored its cancel."""
        ignored = self.world.steady() - _TASK_CANCEL_SECONDS
        return [
            goal
            for goal in self.live.values()
            if goal.server != Server.TASK or goal.cancelled is None or goal.cancelled > ignored
        ]

    def unconfirmed(self, since: float) -> list[Goal]:
        """The live goals, and those whose server has gone since that time without ending them."""
        gone = (each for each in self._past if each.end and each.end.answer == Answer.GONE)
        return [*self.live.values(), *(each for each in gone if each.ended >= since)]

    def has_task(self) -> bool:
        return any(goal.server == Server.TASK for goal in self.live.values())

    def overrule_others(self) -> None:
        """Whoever starts or resumes a tour takes the robot from the goals that run now."""
        self._overruled, self.is_taken = set(self.world.active_goals()), False

    def others_move(self, just_ended: Iterable[Goal] = ()) -> bool:
        """Whether a goal runs that is not ours, and that none of ours can have sent."""
        nesting = {goal.server for goal in (*self.live.values(), *just_ended)} & {*_NESTING}
        others = {
            goal_id
            for goal_id, action in self.world.active_goals().items()
            if goal_id not in self.live
            and goal_id not in self._overruled
            and (not nesting or (action in _OUTERMOST and Server.TASK not in nesting))
        }
        return bool(others and others.difference(goal.id for goal in self._past))

    def _ask(self, goal: Goal) -> None:
        goal.asked = self.world.steady()
        if goal.cancelled is not None:
            self.world.cancel(goal.server, goal.id)
        self.world.ask(goal.server, goal.id)

    def _hear(self, reply: Reply) -> None:
        now = self.world.steady()
        if (goal := self.live.get(reply.goal_id)) is None:
            for lost in self._past if reply.answer == Answer.ACCEPTED else ():
                given_up = lost.end and lost.end.answer in (Answer.UNKNOWN, Answer.GONE)
                if lost.id == reply.goal_id and given_up:
                    self.live[lost.id] = Goal(lost.server, lost.id, now, cancelled=now)
        elif reply.answer == Answer.ACCEPTED:
            goal.unknown_since = None
            if not goal.accepted:
                goal.accepted = True
                self._ask(goal)
        elif reply.answer != Answer.UNKNOWN:
            goal.accepted = reply.answer != Answer.REJECTED
            self._end(goal, reply)
        elif goal.unknown_since is None:
            goal.unknown_since = now
        elif now >= goal.unknown_since + _LOST_SECONDS:
            self._end(goal, reply)

    def _end(self, goal: Goal, reply: Reply) -> None:
        goal.end, goal.ended = reply, self.world.steady()
        if reply.answer == Answer.CANCELLED and goal.cancelled is not None:
            self.world.log.info(f"cancelled the goal on {goal.server.value}")
        self._past.append(self.live.pop(goal.id))
        if not self.live:
            self._save([])


class Order:
    """One thing for a server to do. It is sent again while its goal is lost or rejected."""

    def __init__(self, goals: Goals, server: Server, order: Any) -> None:
        self._goals, self._world, self._server, self._order = goals, goals.world, server, order
        self._began = self._next_try = self._world.steady()
        self._why_rejected = ""
        self.goal: Goal | None = None

    @property
    def is_accepted(self) -> bool:
        return self.goal is not None and self.goal.accepted

    def poll(self) -> Reply | None:
        """SUCCEEDED or FAILED, once it has ended. Raises TourError and Taken."""
        goal, name, now = self.goal, self._server.value, self._world.steady()
        timeout, is_task = self._goals.timeout, self._server == Server.TASK
        if not self.is_accepted and now > self._began + timeout:
            if self._next_try > self._began:
                raise _failure(f"{name} rejected the goal for {timeout:g} s; is Nav2 active?")
            if goal is not None:
                raise _failure(f"{name} did not answer the goal in {timeout:g} s")
            raise not_offered(self._server, timeout)
        if goal is None:
            is_taken = self._goals.is_taken or self._goals.others_move()
            is_free = now >= self._next_try and not is_taken
            if is_free and self._world.is_offered(self._server):
                self.goal = self._goals.send(self._server, self._order)
            return None
        if (reply := goal.end) is None or reply.answer == Answer.SUCCEEDED:
            return reply
        if reply.answer == Answer.FAILED:  # perhaps because an operator's goal has displaced it
            return None if now < goal.ended + _LAG_SECONDS or self._goals.others_move() else reply
        if reply.answer == Answer.GONE:
            raise not_offered(self._server, timeout)
        if reply.answer == Answer.CANCELLED:
            cause = f"the goal on {name} was cancelled from elsewhere"
            raise _failure(cause) if is_task else Taken(cause)
        if goal.accepted:
            who = "its server" if is_task else "Nav2"
            raise _failure(f"{name} no longer knows the goal; has {who} restarted?")
        if reply.answer == Answer.REJECTED:
            if self._why_rejected:
                raise _failure(f"{name} rejected the goal, {self._why_rejected}")
            self._why_rejected, self._next_try = self._world.why_rejected(self._server), now + 0.5
        self.goal = None
        return None


def not_offered(server: Server, timeout: float) -> TourError:
    hint = "start one" if server == Server.TASK else "is Nav2 up?"
    return _failure(f"no server offered {server.value} in {timeout:g} s; {hint}")


def _failure(message: str) -> TourError:
    return TourError(TourCode.DRIVING_FAILED, message)
