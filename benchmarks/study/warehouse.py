"""The case study: every start and goal of a MAPF scenario, on its warehouse map."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from achci_planner import Planner, load_map, load_waypoints
from achci_planner.support.arrays import Floats

from . import StudyError
from .cases import Case
from .settings import WAREHOUSE
from .shelves import costs_round, find_shelves


def map_file(data: Path) -> Path:
    return data / "mapf" / f"{WAREHOUSE}.map"


def scenario_file(data: Path, scenario: str) -> Path:
    return data / "mapf" / f"{WAREHOUSE}-{scenario}.scen"


def load_site(data: Path, scenario: str) -> tuple[Planner, Floats]:
    points = np.array(load_waypoints(scenario_file(data, scenario)).poses)
    return Planner(load_map(map_file(data)), threads=1), points


def load_case(data: Path, scenario: str) -> Case:
    planner, points = load_site(data, scenario)
    costs = planner.cost_matrix(points)
    if not np.isfinite(costs).all():
        raise StudyError(f"{scenario_file(data, scenario)} has points that cannot be reached")
    return Case(points, costs)


def load_euclidean_case(data: Path, scenario: str) -> Case:
    """The paths may take any direction, as the paper's do. A cell is a metre."""
    points = load_case(data, scenario).points  # which checks that all are on the floor
    return Case(points, costs_round(find_shelves(load_map(map_file(data))), points))


def driven_path(planner: Planner, stops: Floats) -> Floats:
    """The (x, y) along the closed tour through `stops`, in the order given."""
    chain = list(pairwise(range(len(stops))))
    return planner.plan(stops, improve=False, straighten=False, precedences=chain).path[:, :2]
