"""The pipeline for a mission with areas: lay swaths, order them, fit them in among the stops."""

from dataclasses import replace
from functools import partial

from ..cover.sequence import Sequencer
from ..cover.swath import Swath
from ..deadline import Deadline, as_deadline
from ..grid.path import default_spacing, length_of, polyline, resample
from ..limits import Limits
from ..results import Plan
from ..support.arrays import Floats
from ..support.options import PlanOptions
from ..support.stopwatch import Stopwatch
from ..tour.solver import Tour
from .interleaving import Interleaver
from .network import Network, Travel
from .ordering import pair_costs
from .outcome import make_plan
from .query import Query
from .screening import place_mission, screen
from .stretches import joined
from .sweeping import WIDEST_SPACING, lay_swaths, share_swept, trim


def plan_with_areas(
    query: Query, travel: Travel, limits: Limits, deadline: Deadline, clock: Stopwatch
) -> Plan:
    placed, network = place_mission(query, travel, deadline)
    options, floor = query.options, network.floor
    screen(query, placed, pair_costs(query, placed, network, deadline).matrix, network, deadline)
    clock.lap("placing")

    stops = placed.sites[placed.usable()].tolist()
    work = lay_swaths(query.mission, floor, stops, options.path_spacing, limits, deadline)
    clock.lap("swaths")

    between: Network = work.network
    network = between if work.joins_stops else network
    if options.objective == "time":
        network, between = network.by_time, between.by_time
    sequencer = Sequencer(partial(_costs_among, between, options, deadline), options, deadline)
    ordered = sequencer.ordered(work.swaths, placed.positions[0])
    if sequencer.timed_out:  # the rest is quick, and the sweep is not to be lost for want of it
        query, deadline = replace(query, options=replace(options, improve=False)), as_deadline(None)
    sweep = joined(trim(query.mission.areas, work, ordered, deadline), between, options, deadline)
    interleaver = Interleaver(query, placed, sweep, network, deadline)
    tour = interleaver.tour()
    clock.lap("ordering")

    course, route = interleaver.course(tour.route)
    course = replace(course, warnings=[*work.warnings, *course.warnings])
    corners, at_stop = polyline(course.stops, course.legs)
    driven = [
        Swath(corners[at_stop[leg] : at_stop[leg + 1] + 1], area=area)
        for leg, area in enumerate(course.areas[1:])
        if area is not None and course.sweeping[leg]
    ]
    covered = share_swept(query.mission.areas, work, driven)
    spare = max(limits.max_path_poses - len(corners) - len(at_stop), 1)
    roomy = min(length_of(corners) / spare, WIDEST_SPACING)
    spacing = options.path_spacing or max(default_spacing(floor.grid), roomy)
    path = resample(course.stops, course.legs, spacing, limits)
    cost, saved = float(course.costs.sum()), sequencer.saved + tour.achci_cost - tour.cost
    tour = Tour([], cost, cost + saved, route, tour.timed_out or sequencer.timed_out)
    return replace(make_plan(query, placed, tour, course, path, floor, clock), covered=covered)


def _costs_among(network: Network, options: PlanOptions, deadline: Deadline, at: Floats) -> Floats:
    return network.costs(network.floor.grid.cells_at(at), deadline, not options.full_matrix).matrix
