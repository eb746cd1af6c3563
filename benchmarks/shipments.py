"""Shipments on the MAPF warehouse, beside VROOM and OR-Tools."""

import sys
from contextlib import suppress

from measure import Targets, parser_with_data, row, table
from solvers import Pairs, by_or_tools, by_vroom, cost_of
from workloads import MAPF_WAREHOUSE, passable, stops_on

from achci_planner import Mission, Planner, Shipment, load_map
from achci_planner.support.arrays import Floats


def checked_cost(costs: Floats, route: list[int], pairs: Pairs, room: int) -> float:
    pickup_of, aboard = {drop_off: pickup for pickup, drop_off in pairs}, set()
    for node in route[1:-1]:
        if node in pickup_of:
            aboard.remove(pickup_of[node])
        else:
            aboard.add(node)
        assert len(aboard) <= room
    return cost_of(costs, route)


def main() -> int:
    parser, targets = parser_with_data(__doc__), Targets()
    parser.add_argument("--seeds", type=int, default=3, help="missions of each size")
    flags = parser.parse_args()
    grid = load_map(flags.data / "mapf" / f"{MAPF_WAREHOUSE}.map")
    planner = Planner(grid, threads=1)
    table("Shipments", "Room", "Our cost", "Ours (s)", "VROOM", "VROOM (s)", "OR-Tools, 10 s")
    for count, room in [(50, 1), (50, 4), (200, 1), (200, 4)]:
        pairs, ratios, shares = [(node, node + 1) for node in range(1, 2 * count, 2)], [], []
        for seed in range(flags.seeds):
            points = stops_on(grid, passable(grid), 2 * count + 1, seed)
            costs = planner.cost_matrix(points)
            mission = Mission(points, shipments=[Shipment(*each) for each in pairs], capacity=room)
            plan = planner.plan(mission)
            ours = plan.timings["ordering"]  # the peers are given the matrix too
            vroom, theirs = by_vroom(costs, pairs, room)
            routes = [[*plan.order, 0], vroom]
            with suppress(RuntimeError):  # it may find no tour in that time
                routes.append(by_or_tools(costs, 10, pairs, room=room)[0])
            cost, *peers = (checked_cost(costs, route, pairs, room) for route in routes)
            ratios.append(cost / min(peers))
            shares.append(ours / theirs)
            texts = [*(f"{each:.1f}" for each in peers), "none"]
            row(count, room, f"{cost:.1f}", ours, texts[0], theirs, texts[1])
        name = f"{count} shipments, room for {room}"
        targets.at_most(f"{name}: worst cost ratio", max(ratios), 1 + 1e-9)
        targets.at_most(f"{name}: worst share of VROOM's time", max(shares), 0.1)
    return targets.report()


if __name__ == "__main__":
    sys.exit(main())
