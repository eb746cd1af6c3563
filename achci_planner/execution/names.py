"""Finding places by name."""

import difflib
import reprlib
from collections.abc import Sequence

from ..mission import Mission, indices_by_name
from .endings import TourCode, TourError
from .subsets import only

_LONGEST = 100  # characters that are compared, since that takes quadratic time


def named(places: Mission, names: Sequence[str]) -> Mission:
    """The mission for the places and areas of these names, with their rules. Raises TourError."""
    known = indices_by_name([*places.names, *(each.name for each in places.areas)])
    stops: dict[str, int] = {}
    for name in names:
        shown = reprlib.repr(name)
        if name not in known:
            message = f"no place is named {shown}; {_nearest(name, list(known))}"
            raise TourError(TourCode.UNKNOWN_PLACE, message)
        if len(known[name]) > 1:
            message = f"{len(known[name])} places are named {shown}; give them distinct names"
            raise TourError(TourCode.UNKNOWN_PLACE, message)
        if name in stops:
            message = f"{shown} is named twice; a lap visits each place once, so use laps"
            raise TourError(TourCode.INVALID_GOAL, message)
        stops[name] = known[name][0]
    count = len(places.waypoints)
    areas = [places.areas[at - count] for at in stops.values() if at >= count]
    chosen = only(places, [at for at in stops.values() if at < count], areas=areas)
    for pickup, drop_off, _ in (
        places.parcels if len(chosen.shipments) < len(places.shipments) else ()
    ):
        if pickup is not None and len(one := set(stops.values()) & {pickup, drop_off}) == 1:
            name = reprlib.repr(places.names[one.pop()])
            message = f"{name} is one end of a shipment; name its other end too"
            raise TourError(TourCode.INVALID_GOAL, message)
    return chosen


def _nearest(name: str, known: list[str]) -> str:
    if not known:
        return "set the parameter places to a waypoint file with names"
    folded = {each[:_LONGEST].casefold(): each for each in known}
    wanted = name[:_LONGEST].casefold()
    matcher = difflib.SequenceMatcher(b=wanted)

    def likeness(each: str) -> float:
        matcher.set_seq1(each)
        return matcher.quick_ratio()

    likely = sorted(folded, key=likeness, reverse=True)
    nearest = difflib.get_close_matches(wanted, likely[:100], n=3, cutoff=0)
    return f"the nearest are {', '.join(reprlib.repr(folded[each]) for each in nearest)}"
