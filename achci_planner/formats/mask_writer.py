"""A keep-out mask as files for Nav2's map server."""

from pathlib import Path

import numpy as np
import yaml

from ..grid.gridmap import LETHAL, GridMap
from .output import replacing
from .source import PathLike, Source

_BLACK, _UNKNOWN_GREY = 0, 128


def image_beside(path: PathLike) -> Path:
    source = Source(path)
    if source.suffix not in (".yaml", ".yml"):
        raise source.refuse("a mask's name must end in .yaml")
    return source.path.with_suffix(".pgm")


def save_mask(path: PathLike, mask: GridMap) -> None:
    """Cells of 100 are black, and all others unknown."""
    image = image_beside(path)
    grey = np.where(mask.occupancy[::-1] == LETHAL, _BLACK, _UNKNOWN_GREY).astype(np.uint8)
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
