"""Warnings about maps and zones that are valid, but probably not what was meant."""

import numpy as np

from ..support.arrays import Mask
from ..support.rotations import suggests_degrees
from .gridmap import INSCRIBED, LETHAL, OCCUPIED, GridMap
from .zones import Zone


def grid_warnings(grid: GridMap, is_costmap: bool, radius: float) -> list[str]:
    """`radius` is the robot's, in cells."""
    warnings, values = [], grid.occupancy
    if abs(grid.origin[2]) > 1e-9:
        warnings.append(
            f"the map's origin has a yaw of {grid.origin[2]:.4g} rad. The tour honours it, as RViz "
            "does, but Nav2's costmap ignores yaw; save the map unrotated"
        )
    # A costmap has a band of 99 round every obstacle. In a map of probabilities, 99 is no more
    # common than the values just below it.
    inscribed, highest = np.count_nonzero(values == INSCRIBED), values.max()
    if is_costmap:
        if radius >= 1 and highest == LETHAL and not inscribed:
            warnings.append(
                "map_kind is 'costmap', which adds no robot_radius, but the grid's obstacles have "
                "no band of 99, so paths may touch them; give a costmap, or set map_kind to 'map'"
            )
    elif inscribed and inscribed > 2 * np.count_nonzero(values == INSCRIBED - 1):
        warnings.append(
            f"the grid has {inscribed:,} cells of 99, like a Nav2 costmap, but map_kind is 'map': "
            "costs of 65 or more block, and are inflated again; set map_kind to 'costmap'"
        )
    elif 0 < highest < OCCUPIED:
        warnings.append(
            f"the map's highest value is {highest}, so it has no obstacle; those are {OCCUPIED} "
            "to 100"
        )
    return warnings


def zone_warnings(zone: Zone, covered: Mask) -> list[str]:
    """Each goes after the zone's label."""
    warnings = []
    if not covered.any():
        warnings.append("covers no cell's centre, so it has no effect")
    if not zone.keep_out and zone.one_way is None and zone.cost_factor == 1:
        warnings.append("sets none of keep_out, one_way and cost_factor, so it has no effect")
    if zone.one_way is not None and suggests_degrees(zone.one_way):
        warnings.append(f"has the heading {zone.one_way:g}, which is read as radians, not degrees")
    return warnings
