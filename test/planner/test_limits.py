"""Input past a limit is refused before the memory is taken."""

import os
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
from scenes import EXAMPLE

# The caps are on growth after the imports, and on processor time, which load does not change.
CAPPED = """
import resource, sys
from achci_planner.cli import main, plan, solve
pages = int(open("/proc/self/statm").read().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 400 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
sys.exit(main.main())
"""
MAP, WAYPOINTS = EXAMPLE / "warehouse.yaml", EXAMPLE / "waypoints.yaml"


def png_header(side):
    chunks = [b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0), b"IDAT"]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


def alias_bomb():
    lines = [f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]" for i in range(12)]
    return "\n".join(["a0: &a0 [1, 2]", *lines, "waypoints: *a12"])


def assert_refused(*arguments, cause):
    if "asan" in os.environ.get("LD_PRELOAD", ""):
        pytest.skip("AddressSanitizer cannot run under a cap on address space")
    command = [sys.executable, "-c", CAPPED, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert result.returncode == 2, result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize(
    "image", [png_header(9000), png_header(90_000), b"P5 90000 90000 255\n"], ids=range(3)
)
def test_a_huge_declared_image(write, image):
    write("warehouse.png", image)
    assert_refused("plan", write("a.yaml", MAP.read_text()), WAYPOINTS, cause="--max-cells")


def test_an_alias_bomb(write):
    bomb = write("bomb.yaml", alias_bomb())
    for arguments in [(bomb, WAYPOINTS), (MAP, bomb), (MAP, WAYPOINTS, "--zones", bomb)]:
        assert_refused("plan", *arguments, cause="aliases")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.csv", "1,2\n" * 10**6, "--max-waypoints"),
        ("a.yaml", "- [1, 2]\n" * 5001, "--max-waypoints"),
        ("a.json", "[" + "[1, 2]," * 10**6 + "[1, 2]]", "limits"),
        ("a.yaml", "[" * 10**5, "nest"),
    ],
    ids=range(4),
)
def test_a_huge_waypoint_file(write, name, text, cause):
    assert_refused("plan", MAP, write(name, text), cause=cause)


def test_huge_declared_sizes(write, tmp_path):
    mapf = write("a.map", "height 99999\nwidth 99999\nmap\n")
    assert_refused("plan", mapf, WAYPOINTS, cause="--max-cells")
    assert_refused("solve", write("a.tsp", "DIMENSION: 999999\n"), cause="--max-waypoints")
    assert_refused("solve", write("a.csv", "1," * 10**5), cause="--max-waypoints")
    np.lib.format.open_memmap(tmp_path / "a.npy", "w+", float, (9000, 9000))
    assert_refused("solve", tmp_path / "a.npy", cause="--max-waypoints")


@pytest.mark.parametrize(
    ("flag", "value"),
    [("--path-spacing", "1e-6"), ("--path-spacing", "1e-4"), ("--snap-distance", "1e9")],
)
def test_options_that_would_take_the_memory(flag, value):
    assert_refused("plan", MAP, WAYPOINTS, flag, value, cause="exceed the limit")
