"""Nearest neighbour, nearest insertion, and the insertion rules that the ablation compares."""

import numpy as np

from achci_planner.support.arrays import Floats, Ints

TWO_STAGE, ADDED_COST, PRINTED_RATIO = RULES = ("two-stage", "added cost", "ratio as printed")


def nearest_neighbour(costs: Floats, start: int) -> list[int]:
    order, visited = [start], np.zeros(len(costs), dtype=bool)
    while len(order) < len(costs):
        visited[order[-1]] = True
        order.append(int(np.where(visited, np.inf, costs[order[-1]]).argmin()))
    return order


def nearest_insertion(costs: Floats, start: int) -> list[int]:
    """As the paper defines it. Elsewhere this is called cheapest insertion."""
    return insert(costs, [start], ADDED_COST)


def insert(costs: Floats, subtour: list[int], rule: str) -> list[int]:
    """Grow `subtour` into a tour. A rule picks an edge for each outside node, and then a node.

    The added cost is C[i,k] + C[k,j] - C[i,j], and the ratio is (C[i,k] + C[k,j]) / C[i,j].
    The two-stage rule picks edges by the first and the node by the second. Ties go to the
    first edge along the tour and to the first node, which is what gives the paper's figures.
    """

    def added(i: Ints, k: Ints) -> Floats:
        return costs[i, k] + costs[k, after[i]] - costs[i, after[i]]

    def ratio(i: Ints, k: Ints) -> Floats:
        return (costs[i, k] + costs[k, after[i]]) / np.maximum(costs[i, after[i]], 1e-30)

    picks_edge, picks_node = {
        TWO_STAGE: (added, ratio),
        ADDED_COST: (added, added),
        PRINTED_RATIO: (ratio, ratio),
    }[rule]
    after = np.zeros(len(costs), dtype=int)  # an edge goes by the node that it leaves
    after[subtour] = np.roll(subtour, -1)
    inside, outside = np.array(subtour), np.setdiff1d(np.arange(len(costs)), subtour)
    rank = np.zeros(len(costs), dtype=int)
    rank[inside] = np.arange(len(inside))
    edge = inside[picks_edge(inside[:, None], outside).argmin(axis=0)]
    while len(outside):
        chosen = picks_node(edge, outside).argmin()
        i, k = edge[chosen], outside[chosen]
        after[k], after[i] = after[i], k
        inside = np.insert(inside, rank[i] + 1, k)
        rank[inside] = np.arange(len(inside))
        outside, edge = np.delete(outside, chosen), np.delete(edge, chosen)
        # Only a node whose edge was split has to look beyond the two new edges.
        displaced = edge == i
        for new in (i, k):
            offered, held = picks_edge(new, outside), picks_edge(edge, outside)
            edge[(offered < held) | ((offered == held) & (rank[new] < rank[edge]))] = new
        edge[displaced] = inside[picks_edge(inside[:, None], outside[displaced]).argmin(axis=0)]
    return inside.tolist()
