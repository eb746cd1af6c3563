"""An order of the stops in which the shipments never overfill the robot."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..deadline import Deadline, check_deadline
from ..support.arrays import Mask
from .constraints import FULL, Constraints
from .rules import Rule, places_among

_MOST_DEAD_ENDS = 4096  # as many as there are sets of 12 stops


class _Choice(NamedTuple):
    """A node by which a cluster can be visited."""

    node: int
    awaited: int  # a bit for each cluster that must come first
    change: float  # in the shipments on board
    load: float


class _State(NamedTuple):
    left: int  # a bit for each cluster that is still to visit
    cargo: float  # what is on board and cannot be unloaded at the start
    node: int


def loading_order(
    stops: Sequence[int],
    last: int | None,
    rules: Sequence[Rule],
    constraints: Constraints,
    capacity: float | None,
    ways: Mask,
    deadline: Deadline,
) -> tuple[list[int], int | None]:
    """An order of `stops` that is much like theirs, or else one of them that finds no room.

    `stops` has a node of each cluster, but not the start, 0, or a fixed `last`. Any member may come
    back in its place. `ways` says from which node to which the robot can drive.
    """
    loads, shipments = constraints.shares(len(ways), capacity)
    nodes = [0, *stops, *([] if last is None else [last])]
    place, change = places_among(constraints.groups, nodes), np.zeros(len(nodes))
    for pickup, drop_off, load in shipments:
        change[place[pickup]] += load
        change[place[drop_off]] -= load
    pairs = [(place[a], place[b]) for a, b in (*rules, *constraints.shipping_rules)]
    turns = list(range(1, len(nodes)))
    if not constraints.keep_order:
        on_board = [place[drop_off] for pickup, drop_off, _ in shipments if pickup == 0]
        turns = _pickups_late([*on_board, *turns], pairs, change.tolist())

    bit = {turn: 1 << number for number, turn in enumerate(turns)}
    awaited = {turn: bit[turn] - 1 if constraints.keep_order else 0 for turn in turns}
    if last is not None:
        awaited[len(nodes) - 1] = sum(bit.values()) - bit[len(nodes) - 1]
    for before, after in pairs:
        awaited[after] |= bit.get(before, 0)
    group_of = {node: group for group in constraints.groups for node in group}
    members = [sorted(group_of.get(nodes[i], [nodes[i]]), key=loads.__getitem__) for i in turns]
    behind = _out_of_reach(members, ways)
    clusters = [
        [_Choice(node, awaited[i] | behind[node], change[i], loads[node]) for node in each]
        for i, each in zip(turns, members, strict=True)
    ]
    order, stuck = _search(clusters, change[0], ways, deadline)
    return [node for node in order if node != last], stuck


def _out_of_reach(clusters: list[list[int]], ways: Mask) -> list[int]:
    """For each node, a bit for each cluster that a one-way cuts it off from."""
    cut_off = np.zeros((len(clusters), len(ways)), dtype=bool)
    if not ways.all():
        for row, members in zip(cut_off, clusters, strict=True):
            row[:] = ~ways[:, members].any(axis=1)
    packed = np.packbits(cut_off.T, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def _pickups_late(turns: list[int], pairs: list[Rule], change: list[float]) -> list[int]:
    """In the order of `turns`, but with each pick-up just before the first stop that needs it."""
    import networkx as nx  # slow to load

    needs = nx.DiGraph()
    needs.add_edges_from((0, turn) for turn in sorted(turns, key=lambda turn: change[turn] > 0))
    needs.add_edges_from((b, a) for a, b in sorted(pairs, key=lambda pair: change[pair[0]]) if a)
    return list(nx.dfs_postorder_nodes(needs, 0))[:-1] if turns else []


def _search(
    clusters: list[list[_Choice]], cargo: float, ways: Mask, deadline: Deadline
) -> tuple[list[int], int | None]:
    """Depth first, from the first of `clusters` on."""

    def ready(state: _State) -> Iterator[tuple[int, _Choice]]:
        left = state.left
        for i in range((left & -left).bit_length() - 1, len(clusters)):
            for choice in clusters[i] if left >> i & 1 else ():
                if not choice.awaited & left and ways[state.node, choice.node]:
                    yield i, choice

    def onward(state: _State) -> Iterator[_State]:
        for i, (node, _, change, load) in ready(state):
            if state.cargo + change + load <= FULL:
                stays = 0 if ways[node, 0] else load  # with no way back, there is no unloading
                yield _State(state.left ^ 1 << i, state.cargo + change + stays, node)
                if change <= 0 and not stays and ways[node, state.node]:
                    return  # putting this one off would gain nothing

    def key(state: _State) -> tuple[int, float, int]:
        """Nodes with ways between them have as many ways on."""
        return state.left, round(state.cargo, 9), ways_on[state.node]

    ways_on = ways.sum(axis=1).tolist()
    dead_ends: set[tuple[int, float, int]] = set()
    furthest = _State((1 << len(clusters)) - 1, cargo, 0)
    path = [(furthest, onward(furthest))]
    while path and len(dead_ends) <= _MOST_DEAD_ENDS:
        check_deadline(deadline, "making room for the shipments")
        state, options = path[-1]
        if not state.left:
            return [each.node for each, _ in path[1:]], None
        if (following := next(options, None)) is None:
            dead_ends.add(key(path.pop()[0]))
            furthest = min(furthest, state, key=lambda each: each.left.bit_count())
        elif key(following) not in dead_ends:
            path.append((following, onward(following)))
    any_left = clusters[furthest.left.bit_length() - 1][0]
    return [], next((choice for _, choice in ready(furthest)), any_left).node
