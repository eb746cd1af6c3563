"""The states of a running tour, and the events that lead from one to the next."""

from enum import Enum, IntEnum, auto


class State(Enum):
    PREPARING = auto()  # waits for Nav2, the task server and the battery, and checks the map
    PLANNING = auto()  # orders what is left of the lap, and chooses the next visit
    UNDOCKING = auto()
    LEAVING_DOCK = auto()  # backs out of a dock that Nav2 does not know the robot to be in
    ROUTING = auto()  # finds the way to the visit, round what is known to be in it
    DRIVING = auto()
    ARRIVING = auto()  # measures whether the robot is where Nav2 says
    SWEEPING = auto()  # the last metres to a swath, and along it with the tool on
    DWELLING = auto()  # the stop's wait
    WORKING = auto()  # the stop's task
    DOCKING = auto()
    CHARGING = auto()  # or just unloading
    YIELDING = auto()  # to something in the way, which may go before a long detour would be driven
    WAITING = auto()  # to try again
    BACKING_UP = auto()
    BACKING_OUT = auto()  # of a one-way aisle, the way that it came
    CLEARING = auto()  # Nav2's costmaps, and waits for the sensors to fill them again
    PAUSED = auto()
    ENDED = auto()
    STOPPING = auto()  # on the way to any other state, until our goals have ended


class Event(Enum):
    DONE = auto()  # with what the state is for
    REPLAN = auto()
    IN_DOCK = auto()
    NOT_UNDOCKED = auto()
    AT_STOP = auto()
    AT_SWATH = auto()
    AT_DOCK = auto()
    AT_CHARGER = auto()
    BLOCKED = auto()
    YIELD = auto()
    WAIT = auto()
    BACK_UP = auto()
    BACK_OUT = auto()
    CLEAR = auto()
    LOW_BATTERY = auto()
    PAUSE = auto()  # asked for, or an operator has taken the robot
    END = auto()  # after the last lap, a cancel or an error


class Activity(IntEnum):
    """What users are told. The values are those of `state` in TourStatus.msg."""

    PLANNING = 0
    DRIVING = 1
    AT_STOP = 2
    PAUSED = 3
    CHARGING = 4
    WAITING = 5
    STOPPING = 6
    IDLE = 7


_RECOVERIES = {
    Event.CLEAR: State.CLEARING,
    Event.WAIT: State.WAITING,
    Event.BACK_UP: State.BACKING_UP,
    Event.BACK_OUT: State.BACKING_OUT,
}
FROM_ANY_STATE = {
    Event.REPLAN: State.PLANNING,
    Event.LOW_BATTERY: State.PLANNING,
    Event.PAUSE: State.PAUSED,
    Event.END: State.ENDED,
}
TRANSITIONS = {
    State.PREPARING: {Event.DONE: State.PLANNING},
    State.PLANNING: {
        Event.DONE: State.ROUTING,
        Event.IN_DOCK: State.UNDOCKING,
        Event.AT_STOP: State.DWELLING,
        Event.AT_SWATH: State.SWEEPING,
        Event.AT_CHARGER: State.CHARGING,
        **_RECOVERIES,
    },
    State.UNDOCKING: {
        Event.DONE: State.ROUTING,
        Event.NOT_UNDOCKED: State.LEAVING_DOCK,
        **_RECOVERIES,
    },
    State.LEAVING_DOCK: {Event.DONE: State.ROUTING, **_RECOVERIES},
    State.YIELDING: {Event.DONE: State.PLANNING},
    State.ROUTING: {
        Event.DONE: State.DRIVING,
        Event.AT_SWATH: State.SWEEPING,
        Event.YIELD: State.YIELDING,
        **_RECOVERIES,
    },
    State.DRIVING: {Event.DONE: State.ARRIVING, Event.BLOCKED: State.ROUTING, **_RECOVERIES},
    State.ARRIVING: {
        Event.AT_STOP: State.DWELLING,
        Event.AT_DOCK: State.DOCKING,
        Event.AT_CHARGER: State.CHARGING,
        **_RECOVERIES,
    },
    State.SWEEPING: {Event.DONE: State.PLANNING, **_RECOVERIES},
    State.DWELLING: {Event.DONE: State.WORKING},
    State.WORKING: {Event.DONE: State.PLANNING},
    State.DOCKING: {Event.DONE: State.CHARGING, **_RECOVERIES},
    State.CHARGING: {Event.DONE: State.PLANNING, Event.IN_DOCK: State.UNDOCKING},
    State.WAITING: {Event.DONE: State.PLANNING, Event.CLEAR: State.CLEARING},
    State.BACKING_UP: {Event.DONE: State.CLEARING},
    State.BACKING_OUT: {Event.DONE: State.PLANNING},
    State.CLEARING: {Event.DONE: State.PLANNING},
    State.PAUSED: {Event.DONE: State.PREPARING},
}
# Between these two the robot drives on, and a new goal takes the place of the old one.
IN_FLIGHT = {State.ROUTING, State.DRIVING}

ACTIVITIES = dict.fromkeys(State, Activity.DRIVING) | {
    State.PREPARING: Activity.PLANNING,
    State.PLANNING: Activity.PLANNING,
    State.DWELLING: Activity.AT_STOP,
    State.WORKING: Activity.AT_STOP,
    State.CHARGING: Activity.CHARGING,
    State.YIELDING: Activity.WAITING,
    State.WAITING: Activity.WAITING,
    State.CLEARING: Activity.WAITING,
    State.PAUSED: Activity.PAUSED,
    State.STOPPING: Activity.STOPPING,
    State.ENDED: Activity.IDLE,
}
