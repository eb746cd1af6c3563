"""`achci solve`."""

from argparse import Namespace

from ..formats.contents import NameIndex
from ..formats.matrices import load_instance
from ..formats.source import Source
from ..limits import Limits
from ..support.options import TourOptions
from ..support.records import pick
from ..tour.matrix import checked_matrix
from ..tour.solver import solve
from . import printing, rules
from .running import check_plot_name, interruptible, warn_of_timeout


def run(args: Namespace) -> int:
    check_plot_name(args.plot)
    limits = Limits(max_waypoints=args.max_waypoints)
    instance = load_instance(args.file, limits)
    with Source(args.file).blamed():
        costs = checked_matrix(instance.costs, limits)
    settings = pick(vars(args), TourOptions.declared())
    settings["precedences"] = rules.precedences_of(args, [""] * len(costs))
    find = NameIndex([""] * len(costs)).find
    settings["groups"] = [[find(m, "group") for m in each.split(",")] for each in args.groups]
    settings["loads"] = rules.loads_of(args) or instance.loads
    settings["start"] = args.start or instance.start
    if args.capacity is None:
        settings["capacity"] = instance.capacity
    tour = interruptible(solve, args.time_limit, costs, limits=limits, **settings)
    warn_of_timeout(tour.timed_out)
    if args.plot:
        from .plots import plot_tour

        plot_tour(args.plot, instance, tour)
    if args.json:
        printing.print_json(vars(tour))
    else:
        print(f"{len(tour.order)} nodes, {printing.costs(tour.cost, tour.achci_cost)}")
        print("route:", *tour.route)
    return 0
