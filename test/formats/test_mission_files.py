"""`load_mission` and `save_mission`."""

import json
import math
import random
from dataclasses import fields

import pytest
import yaml
from scenes import box, refused

from achci_planner import (
    Area,
    Mission,
    PlanningError,
    Waypoint,
    Zone,
    load_mission,
    load_waypoints,
    save_mission,
)
from achci_planner.mission import DETAILS

TEXTS = ["", "", "a", "a", "0", "1", "2.0", "7", "7.0", "v1.0", "007", "1e3", "1, 2", "[1, 2]"]
TEXTS += [" a", "a ", " ", "\ta\n", "a\r\nb", "null", "~", "no", "true", "start", "robot", "..."]
TEXTS += ["<<", "=", "*a", "# x, y", "a: b", "a|b", "'\"\\", "倉庫", "🤖", "🤖\x85\x7f\u2028", "\0"]
TEXTS += ["\ufeff", "\x1a", "\uffff🤖", "// a", "/* a */", "in degrees", "long " * 300]
NUMBERS = [0.0, 1.0, -2.5, 1e-9, 0.1 + 0.2, 7.0, 90.0, -720.0, 1e22, math.pi]


def test_a_file_of_areas_alone(write):
    text = "start: [1, 2]\nareas:\n- {width: 0.5}\n"
    text += "- {Width: 1, polygon: [[0, 0], [2, 0], {x: 2, y: 1}]}"
    areas = [Area(width=0.5), Area([(0, 0), (2, 0), (2, 1)], width=1)]
    assert load_mission(write("a.yaml", text)) == Mission(start=(1, 2), areas=areas)
    with refused("NO_WAYPOINTS", "use load_mission"):
        load_waypoints(write("a.yaml", text))


@pytest.mark.parametrize(
    ("area", "cause"),
    [
        ("width: 0", "line 3: width is 0"),
        ("width: .nan", "line 3: width is nan"),
        ("swaths: [[[0, 0], [2, 0]]]", "area 0 has no 'width'"),
        ("width: 1, poligon: [[0, 0], [2, 0], [2, 1]]", "unknown key 'poligon'"),
        ("width: 1, polygon: []", "0 points"),
    ],
)
def test_a_bad_area(write, area, cause):
    with pytest.raises(PlanningError, match=cause):
        load_mission(write("a.yaml", f"waypoints: [[1, 2]]\nareas:\n- {{{area}}}"))


def test_places_that_are_called_areas(write):
    text = "areas:\n- {name: a, x: 1, y: 2, width: 3}\n- {name: b, x: 3, y: 4, width: 3}"
    assert load_mission(write("a.yaml", text)).names == ["a", "b"]
    text = "waypoints: [[1, 2]]\nareas:\n- {name: a, polygon: [[0, 0], [2, 0], [2, 1]]}"
    assert load_mission(write("a.yaml", text)) == Mission([(1, 2)])


def random_mission(rng):
    def pose():
        return [rng.choice(NUMBERS) for _ in range(rng.choice([2, 3]))]

    def value(option):
        choices = {str: TEXTS, float: [0, 0, 0.5, 1e-9, 1e9], bool: [True, False]}
        return rng.choice(choices[type(option.default)])

    def zone():
        corners = [(rng.uniform(-9, 9), rng.uniform(-9, 9)) for _ in range(rng.randint(3, 5))]
        one_way = rng.choice([None, *NUMBERS])
        return Zone(corners, rng.random() < 0.3, one_way, rng.choice([1, 2.5]), rng.choice(TEXTS))

    def area():
        swaths = [zone().polygon[1:] for _ in range(rng.choice([0, 0, 2]))]
        polygon, width = rng.choice([None, zone().polygon]), rng.choice([1e-9, 0.5, 7])
        return Area(polygon, width=width, name=rng.choice(TEXTS), swaths=swaths)

    def waypoint():
        details = {o.name: value(o) for o in DETAILS}
        if details["halt"]:
            return Waypoint(*pose(), **details)
        return Waypoint(*pose()[:2], **details | {"wait": 0, "task": ""})

    count = rng.choice([0, 1, 2, 3, 8])
    waypoints = [waypoint() for _ in range(count)]
    free = rng.sample(range(count), count)
    free = list({waypoints[at].group or at: at for at in free}.values())
    pairs = [sorted(rng.sample(range(len(free)), 2)) for _ in range(3 * (len(free) > 1))]
    chargers = [Waypoint(*pose(), name=rng.choice(TEXTS)) for _ in range(rng.randint(0, 2))]
    values = {
        "waypoints": waypoints,
        "start": rng.choice([None, "robot", pose(), pose()]),
        "end": rng.choice(["start", "anywhere", "last"]),
        "objective": rng.choice(["distance", "time"]),
        "skip_unreachable": rng.random() < 0.5,
        "precedences": [(free[a], free[b]) for a, b in pairs],
        "capacity": rng.choice([None, 1e-7, 3]),
        "max_trip_cost": rng.choice([None, 50.5]),
        "charge": rng.choice([None, 0, 2.5]),
        "chargers": chargers * rng.choice([1, 2]),
        "zones": [zone() for _ in range(rng.randint(0, 2))],
        "areas": [area() for _ in range(rng.choice([0, 0, 1, 2]))],
        "frame_id": rng.choice(["", "map", "/map", "odom", "7", "null"]),
        "keep_order": rng.random() < 0.5,
        "shipments": [
            (rng.choice([None, free[a]]), free[b], rng.choice([0, 2.5])) for a, b in pairs
        ],
    }
    assert values.keys() == {each.name for each in fields(Mission)}
    return Mission(**values)


@pytest.mark.parametrize(("name", "parse"), [("a.yaml", yaml.safe_load), ("a.json", json.loads)])
def test_a_saved_mission_loads_as_an_equal_one(tmp_path, caplog, name, parse):
    path = tmp_path / name
    for seed in range(300):
        mission = random_mission(random.Random(seed)) if seed else Mission()
        save_mission(mission, path)
        assert load_mission(path) == mission, seed
        assert len(parse(path.read_text("utf-8"))["waypoints"]) == len(mission.waypoints)
    assert [each for each in caplog.messages if "latitudes" not in each] == []


@pytest.mark.parametrize(
    ("mission", "name", "cause"),
    [
        (Mission([(0, 0)]), "a.csv", "must end in .yaml"),
        (Mission([(0, math.nan)]), "a.yaml", "NaN"),
        (Mission(start=(0, 0, math.inf)), "a.json", "infinity"),
        (Mission([Waypoint(0, 0, name="\ud800")]), "a.json", "Unicode"),
        (Mission(frame_id="map "), "a.yaml", "blanks"),
        ([(0, 0)], "a.yaml", "give a Mission"),
    ],
)
def test_what_cannot_be_saved_leaves_the_old_file(write, tmp_path, mission, name, cause):
    path = write(name, "old")
    with refused("INVALID_FILE", cause):
        save_mission(mission, path)
    assert ([*tmp_path.iterdir()], path.read_text()) == ([path], "old")


WHOLE = """\
start: [1, 2, 0.5]
end: Anywhere
skip_unreachable: yes
chargers: {plug: [5, 6], socket: [7, 8]}
groups: {shelf: [b, 2]}
zones: [{polygon: [[0, 0], [1, 0], [1, 1], [0, 1]], keep_out: true}]
waypoints: {a: [0, 0], b: [1, 0], c: [2, 0]}
keep_order: true
shipments: [[a, b], [0, c, 2], {on_board: true, drop_off: b}]
"""


def test_each_field_is_a_key(write, caplog):
    assert load_mission(write("a.yaml", WHOLE)) == Mission(
        [
            Waypoint(x, 0, name=name, group="shelf" if x else "")
            for x, name in enumerate(["a", "b", "c"])
        ],
        start=(1, 2, 0.5),
        end="anywhere",
        skip_unreachable=True,
        chargers=[Waypoint(5, 6, name="plug"), Waypoint(7, 8, name="socket")],
        zones=[box(0, 0, 1, 1, keep_out=True)],
        keep_order=True,
        shipments=[(0, 1), (0, 2, 2), (None, 1)],
    )
    assert not caplog.messages
    assert load_waypoints(write("a.yaml", WHOLE)).chargers == [(5, 6), (7, 8)]
    assert "leaves out its start, end, skip_unreachable, zones" in caplog.text


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("Anywhere", "anywere", "line 2: end is 'anywere'"),
        ("yes", "perhaps", "line 3: skip_unreachable is 'perhaps'"),
        ("skip_unreachable", "skip_unreachble", "line 3: .*is skip_unreachable meant"),
        ("keep_order", "keeporder", "line 8: .*is keep_order meant"),
        ("on_board: true, ", "", "line 9: .*either a pickup, or on_board"),
        ("c, 2]", "c, -2]", "line 9: .*load is -2"),
        ("[a, b], [0", "[a], [0", "line 9: a shipment is"),
        ("keep_out", "keepout", "line 6: zone 0 has the unknown key 'keepout'"),
        ("[1, 2, 0.5]", "{x: 1, y: 2, frame_id: odom}", "line 1: .*one frame"),
    ],
)
def test_a_slip_in_a_rule_is_refused(write, old, new, cause):
    with refused("INVALID_FILE", cause):
        load_mission(write("a.yaml", WHOLE.replace(old, new)))


@pytest.mark.parametrize("text", ["%s", "waypoints: {%s}", "places: {%s}"])
def test_a_place_may_be_called_start_or_end(write, text):
    places = "start: [0, 0], dock: [1, 1], end: [2, 2]"
    mission = load_mission(write("a.yaml", "{%s}" % (text % places)))
    assert (mission.names, mission.start, mission.end) == (["start", "dock", "end"], None, "start")


@pytest.mark.parametrize(
    "line", ["start: 08:00", "end: [4, 4]", "end: dock", "zones: [kitchen]", "zones: zones.yaml"]
)
def test_other_programs_keys_get_a_warning(write, caplog, line):
    path = write("a.yaml", f"{line}\nwaypoints: [[0, 0], [1, 1]]")
    assert load_mission(path) == Mission([(0, 0), (1, 1)])
    assert f"'{line.partition(':')[0]}' are not used" in caplog.text


def test_only_a_document_can_be_empty(write):
    assert load_mission(write("a.yaml", "waypoints: []")) == Mission()
    with refused("NO_WAYPOINTS", "holds no waypoints"):
        load_mission(write("a.csv", "x,y\n"))
