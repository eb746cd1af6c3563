"""Draw the README's picture: the editor on a generated site that looks like a lidar's map.

Run it as `scripts/run python3 scripts/draw_site.py docs/images/editor.png`.
"""

import math
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_dilation, binary_erosion, label

from achci_planner import GridMap, Mission, Waypoint, Zone, save_mission

sys.path.append(str(Path(__file__).parents[1] / "test" / "helpers"))
from editor_page import Editor, Page, chromium
from scenes import save_map

CELL = 0.05
RACKS = [(x, y, x + 6.5, y + 0.9) for x in (10.5, 18.7) for y in (3.2, 5.9, 8.6, 11.3)]
WALLS = [(7.6, 6.8, 7.8, 9.0), (7.6, 10.3, 7.8, 15), (1, 6.8, 4.6, 7.0), (5.9, 6.8, 7.8, 7.0)]
MACHINES = [(2.2, 12.3, 5.8, 13.6), (2.0, 8.6, 3.2, 10.8), (4.8, 9.4, 5.8, 10.6), (1, 1, 2.2, 1.8)]
PALLETS = [(5.2, 2.0, 6.4, 2.8), (5.4, 3.9, 6.2, 5.1), (27.1, 7.2, 28.3, 8), (27.4, 2, 28.2, 3.2)]
STOPS = {
    "dock": (2.6, 3.4, 0.0),
    "lathe": (4.0, 11.5, math.pi / 2),
    "gauge": (2.2, 7.8),
    "bolts": (13.2, 5.0),
    "cable": (22.4, 2.2),
    "paint": (22.0, 7.7),
    "filters": (12.6, 10.4),
    "lamps": (21.2, 13.4),
    "gate": (28.0, 10.2, 0.0),
}


def site() -> GridMap:
    y, x = (np.indices((320, 600)) + 0.5) * CELL
    solid = (x < 1) | (x > 29) | (y < 1) | (y > 15)
    for left, bottom, right, top in RACKS + WALLS + MACHINES + PALLETS:
        solid |= (x > left) & (x < right) & (y > bottom) & (y < top)
    # A lidar sees only surfaces, and those with some noise.
    surface = solid & ~binary_erosion(solid, iterations=2, border_value=1)
    surface |= binary_dilation(surface) & (np.random.default_rng(0).random(x.shape) < 0.15)
    parts, _ = label(~solid & ~surface)
    seen = parts == np.bincount(parts[parts > 0]).argmax()
    return GridMap(np.select([surface, seen], [100, 0], -1), CELL)


def rectangle(left: float, bottom: float, right: float, top: float) -> list[tuple[float, float]]:
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


if __name__ == "__main__":
    zones = [
        Zone(rectangle(10.5, 4.1, 25.2, 5.9), one_way=0.0),
        Zone(rectangle(10.5, 9.5, 25.2, 11.3), one_way=math.pi),
        Zone(rectangle(26.6, 12.4, 29, 15), keep_out=True),
        Zone(rectangle(3.4, 5.4, 7.2, 8.6), cost_factor=2),
    ]
    mission = Mission([Waypoint(*pose, name=name) for name, pose in STOPS.items()], zones=zones)
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        save_mission(mission, Path(folder, "patrol.yaml"))
        map_file = save_map(Path(folder), site())
        editor = Editor(map_file, "patrol.yaml", "--robot-radius", 0.3, folder=folder)
        try:
            size = {"width": 1400, "height": 680}
            page = Page(browser, editor.address, viewport=size, device_scale_factor=1.5)
            page.click(STOPS["bolts"][:2])
            page.tab.wait_for_load_state("networkidle")
            page.tab.screenshot(path=sys.argv[1])
        finally:
            editor.end()
