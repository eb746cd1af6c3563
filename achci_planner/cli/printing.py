"""Results as text and as JSON."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import is_dataclass
from enum import Enum
from itertools import groupby
from typing import Any

from ..mission import Mission
from ..results import Plan
from ..status import Status, WaypointStatus
from ..support.text import LOGGER, clock_time, plain, waypoint_label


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
    visited = f"{len(plan.order)} of {len(plan.statuses)} waypoints, " if plan.statuses else ""
    print(f"{visited}{costs(plan.cost, plan.achci_cost)}")
    gap = f", min_clearance {plan.min_clearance:.3f} m" if plan.min_clearance < math.inf else ""
    print(f"path: {plan.length:.2f} m, {len(plan.path)} poses{gap}")
    if mission.areas:
        swaths = [leg.length for leg in plan.legs if leg.sweeping]
        print(f"covered: {percent(plan.covered)}, by {len(swaths)} swaths of {sum(swaths):.2f} m")
    print(f"duration: {plan.duration:.0f} s ({clock_time(plan.duration)})")
    if nodes := [node for node, _ in groupby(node for leg in plan.legs for node in leg.nodes)]:
        print("nodes:", *nodes)
    print(f"{'stop':>5} {'waypoint':>8} {'x':>10} {'y':>10} {'yaw':>7} {'arrival':>8}  name")
    for number, stop in enumerate(plan.stops):
        if stop.waypoint >= 0:
            name = mission.waypoints[stop.waypoint].name
        elif stop.area is not None:
            continue
        elif stop.charger >= 0:
            name = f"(charger {stop.charger}) {mission.chargers[stop.charger].name}"
        else:
            name = "(back at the start)" if number or mission.start else "(the start)"
        x, y, yaw = stop.pose
        pose, arrival = f"{x:10.3f} {y:10.3f} {yaw:7.3f}", clock_time(stop.arrival)
        print(f"{number:5} {stop.waypoint:8} {pose} {arrival:>8}  {plain(name)}".rstrip())


def warn_of_statuses(statuses: Sequence[WaypointStatus], names: Sequence[str]) -> None:
    for index, (status, name) in enumerate(zip(statuses, names, strict=True)):
        if status.refused or status.code == Status.SNAPPED:
            skipped = "" if status.usable else "; it is skipped"
            LOGGER.warning("%s %s%s", waypoint_label(index, name), status.reason, skipped)


def percent(share: float) -> str:
    """Rounded down, so that 100% is all."""
    return f"{math.floor(share * 1000 + 1e-9) / 10:.1f}%"


def costs(cost: float, achci_cost: float) -> str:
    return f"cost {cost:.10g} (ACHCI alone: {achci_cost:.10g})"
