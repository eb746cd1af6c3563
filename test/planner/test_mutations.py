"""Whatever is done to an input, the outcome is a valid result or a PlanningError."""

import contextlib
import io
import random
import re

import numpy as np
import pytest
from oracles import Site, check_plan, check_tour
from PIL import Image
from scenes import EXAMPLE, box, drawn

from achci_planner import (
    Planner,
    PlanningError,
    load_instance,
    load_map,
    load_nav2_params,
    load_waypoints,
    load_zones,
    solve,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
GRID = drawn("........ .##..?.. .##..... ........")
WORDS = b"nan inf -1 0 1e999 1e-320 99999999999999999999 \" ' , ; : [ ] { } # & *a ~ - \xff \xe2\x88\x92 \0".split()  # noqa: E501
WORDS += [b"\n", b"\r", b"\t", b"", b"\xc2\xb2", b"9" * 5000]


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        first, last = rng.choice(
            [m.span() for m in re.finditer(rb"[\w.]+|\W", content)] or [(0, 0)]
        )
        piece = rng.choice(
            [*[rng.choice(WORDS)] * 4, rng.randbytes(2), content[first : last + 20] * 2]
        )
        content = content[:first] + piece + content[last:] * (rng.random() > 0.05)
    return content


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def use_waypoints(path):
    found = load_waypoints(path)
    for details in (found.waits, found.loads, found.tasks):
        assert len(details) in (0, len(found.poses))
    assert all(0 <= amount < np.inf for amount in found.waits + found.loads)
    names = ("precedences", "max_trip_cost", "groups", "loads", "capacity", "chargers", "charge")
    rules = {name: getattr(found, name) for name in (*names, "waits", "names")}
    rules["objective"] = found.objective or "distance"
    check_plan(Planner(GRID).plan(found.poses, skip_unreachable=True, **rules), found.poses, 1)


def use_zones(path):
    check_plan(Planner(GRID, zones=load_zones(path)).plan([(0.5, 0.5)]), [(0.5, 0.5)], 1)


def use_nav2_params(path):
    points = [(0.5, 0.5), (7.5, 0.5)]
    check_plan(Planner(GRID, **load_nav2_params(path)).plan(points), points, 1)


def use_matrix(path):
    costs = load_instance(path).costs
    check_tour(solve(costs), costs)


def use_loads(path):
    found = load_instance(path)
    tour = solve(found.costs, found.start, loads=found.loads, capacity=found.capacity)
    check_tour(tour, found.costs, start=found.start)


def use_map(path):
    grid = load_map(path if path.suffix == ".map" else path.with_name("map.yaml"))
    assert Planner(grid).cost_matrix(grid.centres([0])) == 0


MAP_YAML = (EXAMPLE / "warehouse.yaml").read_bytes()
IMAGE = Image.fromarray(np.arange(240, dtype=np.uint8).reshape(12, 20))
SAMPLES = [
    ("a.csv", b"x,y,yaw,name,after\n0.5,0.5,1,a,\n7.5,3.5,,b,c\n4.5,0.5,0,c,", use_waypoints),
    ("b.csv", b"0,5;0,5\r\n7,5;3,5;1\r\n", use_waypoints),
    (
        "a.yaml",
        b"waypoints:\n- &a [0.5, 0.5]\n- {x: 7, y: 3, name: b}\n- pose: [4, 0, 0]\n"
        b"  orientation: [1, 0, 0, 0]\nprecedences: [[b, 2]]\nmax_trip_cost: 50",
        use_waypoints,
    ),
    (
        "a.json",
        b'{"waypoints": [[0.5, 0.5], {"x": 7, "y": 3, "name": "\\ud83d\\ude00"}]}',
        use_waypoints,
    ),
    (
        "details.csv",
        b"pos_x,pos_y,qz,qw,dwell_min,load,group,task,charger,max_trip_cost\n"
        b"0.5,0.5,0,1,1,0,,,,50\n7.5,3.5,1,0,,2,a,look\n4.5,0.5,.6,.8,3 s,1,a\n5,3,,,,,,,yes",
        use_waypoints,
    ),
    (
        "seven.txt",
        b"# of 1 May\n1 .5 .5 0 0 0 0 1\n2 7.5 3.5 0 0 0 .6 .8\nTotal 8 4",
        use_waypoints,
    ),
    (
        "echo.txt",
        b"header:\n  frame_id: map\npose:\n  position: {x: 1, y: 0}\n  orientation: {z: 0, w: 1}\n"
        b"---\npose: {position: [7, 3, 0], orientation: [0, 0, 1, 0]}\n---\n",
        use_waypoints,
    ),
    (
        "parameters.yaml",
        b"n:\n ros__parameters:\n  stops: [.5, .5, 0, 7, 3, 1, 4, 0, 2]\n  groups: [[1, 2]]\n"
        b"  chargers: {x: [5], y: [3]}\n  objective: time\n  capacity: 2\n  charge: 30\n"
        b"  max_trip_cost: 40\n",
        use_waypoints,
    ),
    ("flat.yaml", b"a_x: .5\na_y: .5\na_wait: 2\nb_x: 7\nb_y: 3\nb_load: 1\n", use_waypoints),
    (
        "graph.geojson",
        b'{"type": "FeatureCollection", "features": [{"properties": {"id": 4},'
        b' "geometry": {"type": "Point", "coordinates": [0.5, 0.5]}}]}',
        use_waypoints,
    ),
    ("rmf.yaml", b"levels: {a: {vertices: [[.5, .5, {name: a}], [7, 3, 0, b]]}}", use_waypoints),
    ("a.scen", b"version 1\n0\ta.map\t8\t4\t0\t0\t7\t3\t8.2\n", use_waypoints),
    ("zones.yaml", (EXAMPLE / "zones.yaml").read_bytes(), use_zones),
    (
        "nav2.yaml",
        b"global_costmap:\n global_costmap:\n  ros__parameters:\n   robot_radius: 0.2\n"
        b"   footprint: '[[0.3, 0], [-0.2, 0.2], [-0.2, -0.2]]'\n   footprint_padding: 0.02\n"
        b"velocity_smoother: {ros__parameters: {max_velocity: [0.5, 0, 2]}}\n"
        b"controller_server: {ros__parameters: {controller_plugins: [A], A: {vx_max: 1}}}\n",
        use_nav2_params,
    ),
    ("m.csv", b",a,b,c\na,0,1.5,2\nb,3,0,inf\nc,5,6,0", use_matrix),
    ("m.npy", saved(lambda file: np.save(file, np.ones((3, 3)))), use_matrix),
    (
        "m.tsp",
        b"TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: GEO\n"
        b"NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 9 1\nEOF",
        use_matrix,
    ),
    (
        "m.atsp",
        b"DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        b"EDGE_WEIGHT_SECTION\n0 1\n2 0\n",
        use_matrix,
    ),
    (
        "m.vrp",
        b"DIMENSION: 3\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
        b"3 9 1\nDEMAND_SECTION\n1 0\n2 3\n3 4\nDEPOT_SECTION\n1\n-1",
        use_loads,
    ),
    ("a.map", b"type octile\nheight 2\nwidth 3\nmap\n.@T\n...\n", use_map),
    ("map.yaml", MAP_YAML, use_map),
    ("warehouse.png", saved(lambda file: IMAGE.save(file, "PNG")), use_map),
    ("warehouse.png", saved(lambda file: IMAGE.save(file, "BMP")), use_map),
    ("warehouse.png", b"P5\n3 2\n255\n\xfe\0\xcd\xfe\xfe\xfe", use_map),
    ("warehouse.png", b"P2\n3 2\n255\n254 0 205 254 254 254", use_map),
]


@pytest.mark.parametrize(("name", "content", "use"), SAMPLES, ids=[each[0] for each in SAMPLES])
def test_files(write, name, content, use):
    write("map.yaml", MAP_YAML)
    write("warehouse.png", saved(lambda file: IMAGE.save(file, "PNG")))
    use(write(name, content))
    refusals = 0
    for seed in range(300):
        try:
            use(write(name, mutated(content, random.Random(seed))))
        except PlanningError as error:
            refusals += 1
            assert error.message.isprintable(), seed
    assert refusals


ODD = [None, True, "", "last", b"1", -1, 0, 1, 2, 0.3, 1e-320, 1e308, 10**400, np.nan, np.inf]
ODD += [
    [],
    [[]],
    [1, 2],
    [1, 2, 1e308],
    [(1, 2)],
    [(0, 0), (90, 0), (0, 90)],
    [(1, 1e308)],
    [(0.5, 0.5), (1,)],
    [("a", "b")],
    {},
    np.zeros(()),
]


def test_arguments():
    floor = [
        "robot_radius",
        "map_kind",
        "snap_distance",
        "cost_weight",
        "keepout",
        "zones",
        "threads",
        "clearance",
        "footprint",
        "speed",
        "turn_rate",
        "speed_mask",
        "speed_mask_base",
    ]
    plan = ["waypoints", "start", "end", "precedences", "max_trip_cost", "time_limit", "effort"]
    plan += ["seed", "path_spacing", "symmetrization", "waits", "names", "objective", "full_matrix"]
    plans = 0
    for name in floor + plan:
        for value in ODD:
            options = (
                {"zones": [box(4, 0, 6, 1, one_way=0.0)]} | {name: value} if name in floor else {}
            )
            call = {"waypoints": [(0.5, 0.5), (7.5, 3.5), (4.5, 0.5)]} | (
                {} if options else {name: value}
            )
            with contextlib.suppress(PlanningError):
                result = Planner(GRID, **options).plan(**call)
                check_plan(result, call["waypoints"], call.get("path_spacing") or 1)
                Site(GRID, **options).check_path(result.path)
                plans += 1
    assert plans > 40
