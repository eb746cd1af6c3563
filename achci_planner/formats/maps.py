"""Map files: map_server's YAML, read as Nav2's loader has done since Jazzy 1.3.7, or a MAPF map."""

import os
import re
from pathlib import Path, PureWindowsPath

import numpy as np
import yaml
from numpy.typing import NDArray

from ..errors import PlanningError
from ..grid.gridmap import LETHAL, GridMap
from ..limits import DEFAULT_LIMITS, Limits, checked_limits
from ..support import checks
from ..support.arrays import Mask
from . import mapf
from .documents import Node, read_document
from .images import Grey, read_image
from .output import replacing
from .source import PathLike, Source

_REQUIRED = ("image", "resolution", "origin", "negate", "occupied_thresh", "free_thresh")
_MODES = ("trinary", "scale", "raw")
_IMAGES = (".pgm", ".png", ".bmp", ".jpg", ".jpeg")
_UNKNOWN_GREY = 205
_BLACK, _MASK_GREY = 0, 128


def load_map(path: PathLike, limits: Limits = DEFAULT_LIMITS) -> GridMap:
    """Read a map or a mask, for `Planner`.

    Args:
        path: The YAML file of Nav2's map_server, or a MAPF .map file.
        limits: The largest problem to take on.

    Raises:
        PlanningError: The message names the file, the line and the cause.
    """
    source, limits = Source(path), checked_limits(limits)
    if source.suffix == ".map":
        return mapf.read_map(source, limits)
    if source.suffix in _IMAGES:
        raise source.refuse("is an image, with no resolution or origin; give the map's YAML file")
    fields = _fields(source)
    if unused := fields.keys() - {*_REQUIRED, "mode"}:
        source.warn(f"the keys {', '.join(sorted(unused)[:8])} are not used")
    mode = fields["mode"].text("mode").lower() if "mode" in fields else "trinary"
    resolution = fields["resolution"].number("resolution")
    origin = fields["origin"].numbers("origin", [3])
    free, occupied = (fields[key].number(key) for key in ("free_thresh", "occupied_thresh"))
    written = fields["negate"]
    negate = written.number("negate") != 0 if written.text("negate").isdecimal() else None
    negate = written.flag("negate") if negate is None else negate
    with source.blamed():
        checks.choice("mode", mode, _MODES)
        checks.number("free_thresh", free, 0, 1)
        checks.number("occupied_thresh", occupied, 0, 1)
    if free > occupied and mode != "raw":
        source.warn("free_thresh is above occupied_thresh, so some obstacles may be read as free")

    image = _image(fields)
    if image.path != _written_image(fields).path:
        warning = f"its image is not at {fields['image'].value}, so the one beside it is used"
        source.warn(warning, fields["image"].line)
    try:
        grey, opaque = read_image(image, limits)
    except PlanningError as error:
        raise source.refuse(f"its image {error}", fields["image"].line, error.code) from None
    by_grey = _occupancy_by_grey(mode, negate, free, occupied)
    if by_grey[_UNKNOWN_GREY] == 0 and _shows_unknown(grey, opaque):
        source.warn(
            f"at free_thresh {free:g}, the grey {_UNKNOWN_GREY} that map savers write for unknown "
            "is free, as it is to Nav2, and tours may cross it; 0.196 keeps it unknown",
            fields["free_thresh"].line,
        )
    occupancy = by_grey[grey[::-1]]
    if opaque is not None and mode != "raw":
        occupancy[~opaque[::-1]] = -1
    with source.blamed():
        return GridMap(occupancy, resolution, origin)


def is_map_file(path: PathLike) -> bool:
    """Whether it is meant as one. A pipe cannot be looked into, and counts as one."""
    source = Source(path)
    if source.suffix in (".map", *_IMAGES) or not os.path.isfile(source.path):
        return True
    with source.opened() as file:
        keys = set(re.findall(r"(\w+)\W? *:", file.read(2**12).decode("latin-1").replace("\0", "")))
    return len(keys.intersection(_REQUIRED)) > 2 and "waypoints" not in keys


def image_of(path: PathLike) -> Source | None:
    """The image that a map file names, if it is map_server YAML."""
    source = Source(path)
    return None if source.suffix == ".map" else _image(_fields(source))


def image_beside(path: PathLike) -> Path:
    source = Source(path)
    if source.suffix not in (".yaml", ".yml"):
        raise source.refuse("a mask's name must end in .yaml")
    return source.path.with_suffix(".pgm")


def save_mask(path: PathLike, mask: GridMap) -> None:
    """Cells of 100 are black, and all others unknown."""
    image = image_beside(path)
    grey = np.where(mask.occupancy[::-1] == LETHAL, _BLACK, _MASK_GREY).astype(np.uint8)
    description = {
        "image": image.name,
        "mode": "trinary",
        "resolution": mask.resolution,
        "origin": list(mask.origin),
        "negate": 0,
        "occupied_thresh": 0.65,
        "free_thresh": 0.196,
    }
    with replacing(path) as text, replacing(image) as pixels:
        pixels.write(f"P5\n{mask.width} {mask.height}\n255\n".encode() + grey.tobytes())
        text.write(yaml.safe_dump(description, sort_keys=False, default_flow_style=None).encode())


def _fields(source: Source) -> dict[str, Node]:
    return read_document(source, most_nodes=10_000).fields("the map", _REQUIRED, None)


def _written_image(fields: dict[str, Node]) -> Source:
    return Source(fields["image"].source.path.parent / fields["image"].text("image"))


def _image(fields: dict[str, Node]) -> Source:
    """A map saver may have written the path that the image had on another machine."""
    written = _written_image(fields)
    beside = fields["image"].source.path.parent / PureWindowsPath(fields["image"].value).name
    has_moved = not os.path.exists(written.path) and os.path.isfile(beside)
    return Source(beside) if has_moved else written


def _shows_unknown(grey: Grey, opaque: Mask | None) -> bool:
    unknown = grey == _UNKNOWN_GREY
    return bool((unknown if opaque is None else unknown & opaque).any())


def _occupancy_by_grey(mode: str, negate: bool, free: float, occupied: float) -> NDArray[np.int8]:
    grey = np.arange(256)
    if mode == "raw":
        return np.where(grey <= 100, grey, -1).astype(np.int8)
    # In float32, as in Nav2, so that a grey right on a threshold falls the same way.
    brightness = grey.astype(np.float32) / np.float32(255)
    share = brightness if negate else np.float32(1) - brightness
    low, high = np.float32(free), np.float32(occupied)
    table = np.full(256, -1, dtype=np.int8)
    if mode == "scale":
        between = (share > low) & (share < high)
        table[between] = np.floor((share[between] - low) / np.float32(occupied - free) * 100 + 0.5)
    table[share >= high] = 100
    table[share <= low] = 0
    return table
