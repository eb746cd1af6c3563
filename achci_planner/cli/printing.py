"""Results as text and as JSON."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import is_dataclass
from enum import Enum
from typing import TYPE_CHECKING, Any

from ..mission import Mission
from ..results import Plan
from ..status import Status, WaypointStatus
from ..support.text import LOGGER, clock_time, plain, waypoint_label

if TYPE_CHECKING:
    from ..sim.replay import Report
    from ..sim.robot import Motion
    from ..tour.solver import Tour


def print_json(fields: Mapping[str, Any], leave_out: Collection[str] = ()) -> None:
    """Codes go by name. JSON has no infinity, so that is null."""
    print(json.dumps(_simple({key: fields[key] for key in fields if key not in leave_out})))


def _simple(value: Any) -> Any:
    if isinstance(value, Enum):
        return value.name
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _simple(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_simple(each) for each in value]
    if is_dataclass(value):
        return _simple(vars(value))
    return value.tolist() if hasattr(value, "tolist") else value


def print_plan(plan: Plan, mission: Mission) -> None:
    print(f"{len(plan.order)} of {len(plan.statuses)} waypoints, {_costs(plan)}")
    gap = f", min_clearance {plan.min_clearance:.3f} m" if plan.min_clearance < math.inf else ""
    print(f"path: {plan.length:.2f} m, {len(plan.path)} poses{gap}")
    print(f"duration: {plan.duration:.0f} s ({clock_time(plan.duration)})")
    print(f"{'stop':>5} {'waypoint':>8} {'x':>10} {'y':>10} {'yaw':>7} {'arrival':>8}  name")
    for number, stop in enumerate(plan.stops):
        name = mission.waypoints[stop.waypoint].name
        if stop.charger >= 0:
            name = f"(charger {stop.charger}) {mission.chargers[stop.charger].name}"
        elif stop.waypoint < 0:
            name = "(back at the start)"
        x, y, yaw = stop.pose
        pose, arrival = f"{x:10.3f} {y:10.3f} {yaw:7.3f}", clock_time(stop.arrival)
        print(f"{number:5} {stop.waypoint:8} {pose} {arrival:>8}  {plain(name)}".rstrip())


def print_tour(tour: "Tour") -> None:
    print(f"{len(tour.order)} nodes, {_costs(tour)}")
    print("route:", *tour.route)


def print_replay(report: "Report", given: "Motion | None") -> None:
    print(report)
    if given is not None:
        print(f"in the given order: {given.distance:.1f} m in {given.duration:.0f} s")
    print("passed" if report.passed else "FAILED")


def warn_of_statuses(statuses: Sequence[WaypointStatus], names: Sequence[str]) -> None:
    for index, (status, name) in enumerate(zip(statuses, names, strict=True)):
        if status.refused or status.code == Status.SNAPPED:
            skipped = "" if status.usable else "; it is skipped"
            LOGGER.warning("%s %s%s", waypoint_label(index, name), status.reason, skipped)


def _costs(result: "Plan | Tour") -> str:
    return f"cost {result.cost:.10g} (ACHCI alone: {result.achci_cost:.10g})"
