"""A drive as an animated GIF."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from ..formats.output import replacing
from ..formats.source import PathLike
from ..grid.gridmap import GridMap
from ..results import Stop
from ..sim.robot import Motion
from ..support.arrays import Floats
from .raster import shades, shrunk

_FRAMES, _PIXELS = 100, 900
# Palette entries below the darkest grey of a map.
_TRAIL, _WAITING, _VISITED, _ROBOT = range(4)
_COLOURS = [31, 119, 180, 255, 127, 14, 44, 160, 44, 214, 39, 40]


def write_gif(path: PathLike, grid: GridMap, motion: Motion, stops: Sequence[Stop]) -> None:
    grey, step = shrunk(shades(grid), _PIXELS)
    zoom = _PIXELS // max(grey.shape)
    canvas = Image.fromarray(grey[::-1].repeat(zoom, 0).repeat(zoom, 1)).convert("P")
    canvas.putpalette(_COLOURS + np.arange(4, 256).repeat(3).tolist())

    def pixels(poses: Floats) -> Floats:
        return grid.to_grid(poses[:, :2]) * (zoom / step) * (1, -1) + (0, canvas.height)

    def dots(image: Image.Image, centres: Floats, radius: int, colour: int) -> None:
        for x, y in centres.tolist():
            ImageDraw.Draw(image).ellipse((x - radius, y - radius, x + radius, y + radius), colour)

    places, track = pixels(np.array([stop.pose for stop in stops])), pixels(motion.poses)
    dots(canvas, places, 2, _WAITING)
    frames, drawn = [], 0
    for time in np.linspace(0, motion.duration, _FRAMES):
        passed = int(np.searchsorted(motion.times, time, side="right"))
        robot = pixels(motion.at(np.array([time])))
        piece = np.vstack([track[max(drawn - 1, 0) : passed], robot])
        ImageDraw.Draw(canvas).line(piece.ravel().tolist(), _TRAIL, width=2)
        met = np.abs(places[:, None] - piece).max(axis=2).min(axis=1) < 1e-3
        dots(canvas, places[met], 2, _VISITED)
        frames.append(canvas.copy())
        dots(frames[-1], robot, 6, _ROBOT)
        drawn = passed
    with replacing(path) as file:
        frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=80, loop=0)
