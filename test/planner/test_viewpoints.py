"""Viewpoints, judged by a fan of rays that shares no code with the planner."""

import numpy as np
import pytest
from furnished import furnished_rooms, hall
from scenes import box, refused
from sweep_checker import least_gap, share_seen, walls_of

from achci_planner import Deadline, Limits, Planner


@pytest.mark.parametrize(("seed", "sight", "share"), [(0, 2, 0.99), (1, 4, 0.99), (2, 9, 0.9)])
def test_furnished_rooms(seed, sight, share):
    grid, start = furnished_rooms(seed, 2, 1 + seed % 2)
    planner = Planner(grid, 0.25, clearance=0.05)
    stops = planner.viewpoints(sight, share=share, start=start)
    assert stops.seen >= share
    assert share - 0.002 <= share_seen(grid, stops, sight, 0.3) <= stops.seen + 0.02
    assert least_gap(grid, walls_of(grid), [each.pose for each in stops], 0.25) >= 0.05
    assert len(planner.plan(stops, start).order) == len(stops)
    assert stops == planner.viewpoints(sight, share=share, start=start)


@pytest.mark.parametrize(
    ("walls", "sight", "count"),
    [((), 5, 1), ((), 3.7, 2), ((), 1e9, 1), ([(2, 2, 6, 4)], 50, 2)],
)
def test_the_fewest_possible(walls, sight, count):
    assert len(Planner(hall(*walls), 0.2).viewpoints(sight)) == count


def test_a_polygon_and_a_keep_out():
    """It sees over the keep-out, and does not stop in it."""
    grid, polygon = hall(), box(0, 0, 4, 6).polygon
    stops = Planner(grid, 0.2, zones=[box(1, 1, 3, 5, keep_out=True)]).viewpoints(3, polygon)
    assert share_seen(grid, stops, 3, 0.2, polygon) >= 0.99
    assert all(each.x < 4 and not (1 < each.x < 3 and 1 < each.y < 5) for each in stops)


def test_the_start_chooses_the_part():
    planner = Planner(hall((3, 0, 3.2, 6)), 0.2)
    assert all(each.x > 3 for each in planner.viewpoints(2))
    assert all(each.x < 3 for each in planner.viewpoints(2, start=(1, 1)))


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        ({"sight": 0}, "INVALID_INPUT", "sight is 0"),
        ({"sight": np.nan}, "INVALID_INPUT", "sight is nan"),
        ({"sight": 0.01}, "LIMIT_EXCEEDED", "two cells"),
        ({"sight": 0.2}, "LIMIT_EXCEEDED", "raise sight from 0.2 m"),
        ({"share": 99}, "INVALID_INPUT", "share is 99"),
        ({"polygon": [(0, 0), (1, 1)]}, "INVALID_INPUT", "2 points"),
        ({"polygon": box(20, 20, 30, 30).polygon}, "NO_TOUR", "no room"),
        ({"polygon": box(4, 1, 7, 5).polygon, "start": (1, 1)}, "NO_TOUR", "cannot be reached"),
        ({"start": (-9, 0)}, "BAD_START", "outside the map"),
    ],
)
def test_refusals(arguments, code, cause):
    planner = Planner(hall((3, 0, 3.2, 6)), 0.2, limits=Limits(max_waypoints=100))
    with refused(code, cause):
        planner.viewpoints(**{"sight": 3} | arguments)


@pytest.mark.parametrize("stage", ["placing", "looking"])
def test_cancelling(stage):
    deadline = Deadline(np.inf)
    with refused("CANCELLED"):
        Planner(hall(), 0.2).viewpoints(
            2, time_limit=deadline, progress=lambda name: name == stage and deadline.cancel()
        )
