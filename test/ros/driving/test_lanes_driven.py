"""The driving nodes on a route graph, against stand-in action servers, over DDS."""

import pytest
from graph_scenes import lanes, off_lanes
from stand_in_site import StandInSite

pytest.importorskip("achci_planner.srv", reason="built without ROS 2")

from achci_planner import TourServerClient, save_graph

RING = lanes([(0, 0), (4, 0), (4, 3), (0, 3)], [(0, 1), (1, 2), (2, 3), (3, 0)])


@pytest.fixture
def graph(tmp_path):
    save_graph(RING, tmp_path / "ring.geojson")
    return tmp_path / "ring.geojson"


def check_drive(site):
    assert site.events("at") == [[4, 0], [0, 3], [0, 0]]
    assert (
        off_lanes(RING, [at for path in site.events("path") for at in path["poses"]]).max() < 0.11
    )


def test_follow_tour_drives_to_named_nodes(ros, write, graph):
    site = StandInSite(ros, graph=graph)
    assert site.start("follow_tour", waypoints=write("a.yaml", "[3, 1]"), graph=graph).wait(90) == 0
    check_drive(site)


def test_the_nodes_are_the_places_of_tour_server(ros, graph):
    site = StandInSite(ros, graph=graph)
    site.start("tour_server", graph=graph, progress_file=ros.folder / "tour.json").says("ready on")
    with TourServerClient(ros.node, timeout=60) as tours:
        tours.start(["3", "1"])
        assert tours.wait(90).error_code == 0
    check_drive(site)


@pytest.mark.parametrize("has_it", ["planner", "follow_tour"])
def test_no_drive_begins_that_would_leave_the_lanes(ros, write, graph, has_it):
    planners, own = (graph, "") if has_it == "planner" else ("", graph)
    site = StandInSite(ros, graph=planners)
    follower = site.start("follow_tour", waypoints=write("a.yaml", "[[0, 3]]"), graph=own)
    assert (follower.wait(90), site.events("at")) == (2, [])
    assert ("give it the graph too" if own else "set mode to follow_path") in follower.output
