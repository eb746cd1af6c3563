"""map_server and MAPF files."""

import numpy as np
import pytest
from PIL import Image
from scenes import refused

from achci_planner import load_map, load_waypoints

GREYS = np.array([[0, 89, 90, 128], [205, 206, 254, 255]], np.uint8)
TRINARY = [[-1, 0, 0, 0], [100, 100, -1, -1]]
FIELDS = {
    "image": "map.png",
    "resolution": "5e-2",
    "origin": "[1, -2.5, 0]",
    "negate": 0,
    "occupied_thresh": 0.65,
    "free_thresh": 0.196,
}


@pytest.fixture
def load(write, tmp_path):
    def load(picture=None, encoding="utf-8", **changes):
        if isinstance(picture, bytes):
            write("map.png", picture)
        else:
            (picture or Image.fromarray(GREYS)).save(tmp_path / "map.png")
        lines = [f"{key}: {value}\r\n" for key, value in (FIELDS | changes).items() if value != ""]
        return load_map(write("map.yaml", "".join(lines), encoding))

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_geometry_and_trinary(load, encoding):
    grid = load(encoding=encoding)
    assert (grid.resolution, grid.origin, grid.occupancy.tolist()) == (0.05, (1, -2.5, 0), TRINARY)


def test_grey_205_is_unknown_or_free_by_the_threshold(load):
    assert [load(free_thresh=value).occupancy[0, 0] for value in (0.196, 0.25)] == [-1, 0]


def test_scale_raw_and_negate(load):
    assert load(mode="Scale").occupancy.tolist() == [[0, 0, 0, 0], [100, 100, 99, 67]]
    assert load(mode="raw", negate=1).occupancy.tolist() == [[-1] * 4, [0, 89, 90, -1]]
    for negate in (1, "true"):
        assert load(Image.fromarray(255 - GREYS), negate=negate).occupancy.tolist() == TRINARY


def test_a_value_on_a_threshold_counts_and_free_wins(load):
    assert load(occupied_thresh=1, free_thresh=0).occupancy[[1, 0], [0, 3]].tolist() == [100, 0]
    assert load(occupied_thresh=0.1, free_thresh=0.6).occupancy[1, 3] == 0


@pytest.mark.parametrize(
    "picture",
    [
        *(Image.fromarray(GREYS).convert(mode) for mode in ("RGB", "RGBA", "P", "LA")),
        Image.fromarray(GREYS.astype(np.uint16) * 257),
        b"P5\n# made by hand\n4 2\n255\n" + GREYS.tobytes(),
        b"P5 4 2 65535\n" + (GREYS.astype(int) * 257).astype(">u2").tobytes(),
        b"P2\r\n4 2\r\n255\r\n0 89 90 128 # top\r\n205 206 254 255\r\n",
        b"P2 4 2 510 0 178 180 256 410 412 508 510",
    ],
    ids=range(9),
)
def test_kinds_of_image(load, picture):
    assert load(picture).occupancy.tolist() == TRINARY


def test_what_is_not_opaque_is_unknown(load):
    picture = Image.fromarray(np.array([[(255, 255, 255, 254), (0, 0, 0, 255)]], np.uint8))
    assert load(picture).occupancy.tolist() == [[-1, 100]]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"image": "gone.pgm"}, "line 1: its image .*gone.pgm: cannot be read"),
        ({"picture": b"hello"}, "is no PGM"),
        ({"picture": b"P5 4 2 255\n123"}, "holds 3 pixels"),
        ({"picture": b"P2 1 1 255\n300"}, "not from 0 to 255"),
        ({"resolution": ""}, "no 'resolution'"),
        ({"resolution": "0,05"}, "line 2: .*decimal point"),
        ({"origin": "[0, 0]"}, "line 3: origin .* 3 numbers"),
        ({"negate": "maybe"}, "true or false"),
        ({"origin": "[0, 0"}, "not valid YAML"),
        ({"negate": "0\nnegate: 1"}, "line 5: .*twice"),
    ],
)
def test_a_bad_map_names_its_file_and_cause(load, changes, cause):
    with refused("INVALID_FILE", f"map.yaml.*{cause}"):
        load(**changes)


def test_a_misspelt_key_and_crossed_thresholds_are_warned_of(load, caplog):
    load()
    assert not caplog.messages
    load(mdoe="raw", free_thresh=0.9)
    assert "mdoe are not used" in caplog.text
    assert "free_thresh is above" in caplog.text


def test_published_nav2_maps(data):
    depot, warehouse = (load_map(data / "nav2" / f"{name}.yaml") for name in ("depot", "warehouse"))
    assert (depot.width, depot.height, depot.occupancy.min()) == (604, 307, 0)
    assert (warehouse.width, warehouse.height, warehouse.resolution) == (1006, 1674, 0.03)
    assert all(load_map(path).occupancy.size for path in (data / "nav2").rglob("*.yaml"))


MAPF = "type octile\nheight 2\nwidth 3\nmap\n.@T\nG..\n"
SCENARIO = "version 1\n0\ta b.map\t3\t2\t0\t0\t2\t1\t3.0\n0\ta b.map\t3\t2\t1\t1\t0\t1\t1\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_mapf_files_are_upright(write, encoding):
    grid = load_map(write("a.MAP", MAPF.replace("\n", "\r\n") + "\r\n", encoding))
    assert grid.occupancy.tolist() == [[0, 0, 0], [0, 100, 100]]
    poses = load_waypoints(write("a.scen", SCENARIO, encoding)).poses
    assert poses == [(0.5, 1.5), (1.5, 0.5), (2.5, 0.5), (0.5, 0.5)]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("G..\n", "", "after 1 of its 2"),
        ("G..", "G.", "line 6"),
        ("G", "x", "'x'"),
        ("3", "x", "width"),
    ],
)
def test_a_bad_mapf_map(write, old, new, cause):
    with refused("INVALID_FILE", cause):
        load_map(write("a.map", MAPF.replace(old, new)))


@pytest.mark.parametrize("path", ["/home/robot/maps/map.png", r"C:\maps\map.png", "old/map.png"])
def test_an_image_that_has_moved_is_found_beside_the_yaml(load, caplog, path):
    assert load(image=path).occupancy.tolist() == TRINARY
    assert ["the one beside it is used" in each for each in caplog.messages] == [True]
    with refused("INVALID_FILE", "other.png: cannot be read"):
        load(image=path.replace("map.png", "other.png"))


def test_unknown_grey_that_loads_as_free_is_warned_of(load, caplog):
    load()
    load(Image.fromarray(GREYS[:1]), free_thresh=0.25)
    assert not caplog.messages
    assert load(free_thresh=0.25).occupancy[0, 0] == 0
    assert "line 6: at free_thresh 0.25, the grey 205" in caplog.text
