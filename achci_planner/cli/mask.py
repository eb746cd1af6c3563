"""`achci mask`: keep-out zones as a mask for Nav2's keep-out filter."""

from argparse import Namespace

import numpy as np

from ..errors import ErrorCode, PlanningError
from ..formats.maps import image_beside, load_map, save_mask
from ..formats.zones import load_zones
from ..grid.gridmap import LETHAL
from ..grid.masks import mask_like
from ..grid.obstacles import masked_cells
from ..grid.zones import covered_cells
from ..support.text import LOGGER, plain
from . import inputs, printing


def run(args: Namespace) -> int:
    image = str(image_beside(args.output))
    for output in (args.output, image):
        inputs.protect_inputs(Namespace(**vars(args) | {"output": output}))
    grid = load_map(args.map)
    zones = [zone for path in args.zones for zone in load_zones(path)]
    if not any(zone.keep_out for zone in zones):
        message = "no zone has keep_out, so the mask would be blank; give some with --zones"
        raise PlanningError(ErrorCode.INVALID_ZONE, message)
    for index, zone in enumerate(zones):
        if zone.keep_out and not covered_cells(zone, grid)[1].any():
            LOGGER.warning("zone %d covers no cell's centre, so it is not in the mask", index)
    mask = mask_like(zones, grid)
    for path in args.keepout:
        mask.occupancy[masked_cells(load_map(path), grid)] = LETHAL
    save_mask(args.output, mask)
    cells = int(np.count_nonzero(mask.occupancy == LETHAL))
    if args.json:
        printing.print_json({"mask": args.output, "image": image, "cells": cells})
    else:
        print(f"wrote {plain(args.output)} and {plain(image)}: {cells:,} cells are kept out")
    return 0
