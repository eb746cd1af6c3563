"""A Mission comes out of each message as it went in."""

from dataclasses import fields

import pytest
from scenes import box, open_floor, save_map

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from achci_planner.action import RunTour
from achci_planner.srv import PlanTour
from rclpy.serialization import deserialize_message, serialize_message

from achci_planner import Area, Limits, Mission, Planner, Waypoint
from achci_planner.mission import DETAILS
from achci_planner.ros.conversions import plan_from_reply
from achci_planner.ros.missions import read_mission, write_mission
from achci_planner.ros.poses import to_transform

MISSION = Mission(
    [
        Waypoint(3, 0, name="gate", wait=2, task="photo", load=1, group="1"),
        Waypoint(3, 1, 0.0, group="1"),
        Waypoint(-4, 0, load=2, halt=False),
    ],
    start=(0, 0),
    end="last",
    objective="time",
    skip_unreachable=True,
    precedences=[("gate", 2)],
    capacity=2,
    max_trip_cost=90,
    charge=80,
    chargers=[Waypoint(1, 1, name="dock"), (2, 2, 0.0)],
    zones=[box(0.5, -0.5, 1.5, 0.5, cost_factor=3, name="ramp")],
    keep_order=True,
    shipments=[("gate", 2, 0.0), (None, 0, 0.5)],
    areas=[
        Area([(-2, 1), (0, 1), (0, 2.5)], width=1.0, name="bed"),
        Area(width=1.0, swaths=[[(1 / 3, -2), (2, -2), (2, -3)]]),
    ],
)


def test_the_sample_uses_every_field():
    same = [
        f.name for f in fields(Mission) if getattr(MISSION, f.name) == getattr(Mission(), f.name)
    ]
    assert same == ["frame_id"]  # reading moves all poses into the map's frame
    for each in DETAILS:
        assert any(getattr(stop, each.name) != each.default for stop in MISSION.waypoints)


@pytest.mark.parametrize("kind", [PlanTour.Request, RunTour.Goal])
def test_there_and_back(kind):
    write_mission(MISSION, message := kind())
    message = deserialize_message(serialize_message(message), kind)
    read = read_mission(message, lambda pose, _: to_transform(pose.pose), Limits())
    assert Mission(**read) == MISSION


def test_the_node_gives_the_librarys_legs(ros):
    ros.start_planner(map_file=save_map(ros.folder, open_floor()), robot_radius=0.0)
    ours, theirs = Planner(open_floor()).plan(MISSION), plan_from_reply(ros.client.plan(MISSION))
    assert theirs.order == ours.order
    assert theirs.covered == ours.covered > 0.9
    assert [stop.area for stop in theirs.stops] == [stop.area for stop in ours.stops]
    for a, b in zip(theirs.legs, ours.legs, strict=True):
        assert (a.cost, a.length, a.duration) == pytest.approx((b.cost, b.length, b.duration))
        assert a.sweeping == b.sweeping
        assert a.path[:, :2] == pytest.approx(b.path[:, :2])
