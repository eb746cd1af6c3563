"""A plan as RViz markers."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...grid.zones import arrow_of
from ...status import Status
from ...support.text import clock_time, plain
from .service import Answer


def _colour(red: float, green: float, blue: float) -> ColorRGBA:
    return ColorRGBA(r=red, g=green, b=blue, a=1.0)


_STOP, _RETURN, _REFUSED = _colour(1.0, 0.5, 0.05), _colour(0.1, 0.6, 0.1), _colour(1.0, 0.0, 0.0)
_KEEP_OUT, _ONE_WAY, _SLOW = _colour(0.6, 0.1, 0.4), _colour(0.1, 0.6, 0.6), _colour(0.9, 0.7, 0.0)
_LABEL, _TIGHT = _colour(0.1, 0.1, 0.4), _colour(1.0, 0.0, 1.0)
_CHARGER, _NOT_CHOSEN = _colour(0.1, 0.75, 0.8), _colour(0.6, 0.6, 0.6)


def tour_markers(answer: Answer) -> MarkerArray:
    """The first marker deletes those of the plan before."""
    markers, ids = [Marker(action=Marker.DELETEALL)], count(1)
    markers[0].header.frame_id = answer.frame

    def add(group: str, kind: int, colour: ColorRGBA, size: float) -> Marker:
        marker = Marker(header=markers[0].header, ns=group, id=next(ids), type=kind, color=colour)
        marker.scale.x = marker.scale.y = marker.scale.z = size
        markers.append(marker)
        return marker

    def label(group: str, place: Sequence[float], text: str, colour: ColorRGBA) -> None:
        marker = add(group, Marker.TEXT_VIEW_FACING, colour, 0.35)
        marker.text, at = plain(text), marker.pose.position
        at.x, at.y, at.z = float(place[0]), float(place[1]), 0.5

    def dots(group: str, places: Sequence[Sequence[float]], colour: ColorRGBA, size: float) -> None:
        if places := [place for place in places if np.isfinite(place[:2]).all()]:
            add(group, Marker.SPHERE_LIST, colour, size).points = _points(places)

    stops = answer.plan.stops
    dots("stops", [stop.pose for stop in stops if stop.waypoint >= 0], _STOP, 0.25)
    calls: dict[int, list[int]] = {}  # by charger, with -1 for the start
    for number, stop in enumerate(stops):
        if stop.area is not None:
            continue
        if stop.waypoint < 0:
            calls.setdefault(stop.charger, []).append(number)
            continue
        label("numbers", stop.pose, str(number), _LABEL)
        x, y, _ = stop.pose
        if name := answer.mission.waypoints[stop.waypoint].name:
            label("names", (x, y + 0.4), name[:80], _LABEL)
        label("arrivals", (x, y - 0.4), clock_time(stop.arrival), _LABEL)

    for charger, numbers in calls.items():
        x, y, _ = stops[numbers[0]].pose
        group, colour = ("returns", _RETURN) if charger < 0 else ("chargers", _CHARGER)
        dots(group, [(x, y)], colour, 0.4)
        label(group, (x, y - 0.5), ",".join(map(str, numbers)), colour)
        times = ",".join(clock_time(stops[number].arrival) for number in numbers)
        label("arrivals", (x, y - 0.9), times, colour)
    idle = [each.pose for i, each in enumerate(answer.mission.chargers) if i not in calls]
    dots("chargers", idle, _CHARGER, 0.25)
    statuses, places = answer.plan.statuses, [each.translation for each in answer.waypoints]
    others = [places[i] for i, each in enumerate(statuses) if each.code == Status.NOT_CHOSEN]
    dots("not chosen", others, _NOT_CHOSEN, 0.2)

    tight = answer.plan.tight_places
    dots("tight", [(each.x, each.y) for each in tight], _TIGHT, 0.35)
    for each in tight:
        label("tight", (each.x, each.y), f"{100 * each.gap:.0f}cm", _TIGHT)

    refused = [i for i, each in enumerate(statuses) if each.refused and each.code != Status.INVALID]
    dots("refused", [places[index] for index in refused], _REFUSED, 0.3)
    for index in refused:
        name = answer.mission.waypoints[index].name[:80] or str(index)
        label("refused", places[index], f"{name}:{statuses[index].code.name}", _REFUSED)

    for zone in answer.zones:
        colour = _KEEP_OUT if zone.keep_out else _SLOW if zone.one_way is None else _ONE_WAY
        corners = np.asarray(zone.polygon).tolist()
        add("zones", Marker.LINE_STRIP, colour, 0.06).points = _points([*corners, corners[0]])
        if zone.name:
            label("zone names", np.mean(corners, axis=0), zone.name[:80], colour)
        if arrow := arrow_of(zone):
            marker = add("zones", Marker.ARROW, colour, 0.4)
            marker.points, marker.scale.x = _points(arrow), 0.1
    return MarkerArray(markers=markers)


def _points(places: Iterable[Sequence[float]]) -> list[Point]:
    return [Point(x=float(place[0]), y=float(place[1])) for place in places]
