"""How patient and how careful a running tour is."""

from dataclasses import dataclass, field

from ..support.records import Record, option


@dataclass(frozen=True)
class DrivingOptions(Record):
    """Parameters of `follow_tour` and `tour_server`."""

    retries: int = option(2, "How often a failed stop is tried again, after the others.", high=100)
    retry_wait: float = option(5.0, "Seconds before a stop is tried again.")
    time_factor: float = option(
        5.0, "A leg may take this times its planned time, plus time_margin; 0 means no limit."
    )
    time_margin: float = option(60.0, "Seconds added to each leg's time limit.")
    blocked_timeout: float = option(120.0, "Seconds that a robot which is shut in waits for a way.")
    held_timeout: float = option(3600.0, "Seconds that a robot whose wheels are held waits.")
    back_out: bool = option(
        False, "A robot may back up in a one-way zone, and out of a blocked one."
    )
    stop_tolerance: float = option(
        0.75, "Metres from a stop within which the robot has to be measured.", low=0.01
    )
    pass_tolerance: float = option(0.3, "The same for a stop that it passes.", low=0.01)
    task_timeout: float = option(300.0, "Seconds that a task may take.", low=0.1)


@dataclass(frozen=True)
class BatteryOptions(Record):
    """Parameters of `tour_server`. Levels run from 0 to 1."""

    battery_timeout: float = option(
        10.0, "Seconds of silence on that topic that end the tour.", low=0.1
    )
    battery_reserve: float = option(0.1, "The level that the tour never plans to use.", high=0.9)
    charge_level: float = option(0.9, "The level at which the robot leaves a charger.", high=1)
    charge_timeout: float = option(600.0, "Seconds at a charger without a rise.", low=0.1)
    dock_exit: float = option(
        0.5, "Metres to back out of a dock that Nav2 does not know the robot to be in.", high=5
    )


@dataclass(frozen=True)
class Policy:
    """Without `replan`, the first failure ends the tour."""

    driving: DrivingOptions = field(default_factory=DrivingOptions)
    battery: BatteryOptions = field(default_factory=BatteryOptions)
    replan: bool = True
