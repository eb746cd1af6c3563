"""Ant colony optimisation, with the paper's settings."""

from collections.abc import Iterator

import numpy as np

from achci_planner.support.arrays import Floats, Ints

ANTS, FIRST_TRACE, EVAPORATION = 1000, 1e-4, 0.15
# The paper's table and text give these two opposite letters. This follows the table's words.
PHEROMONE_POWER, HEURISTIC_POWER = 3, 5


def colonies(costs: Floats, seed: int) -> Iterator[list[int]]:
    """The best tour so far after each colony, without end."""
    rng = np.random.default_rng(seed)
    heuristic = np.maximum(costs / costs.max(), 1e-9) ** -HEURISTIC_POWER  # points may coincide
    pheromone = np.full(costs.shape, FIRST_TRACE)
    best, least = [], np.inf
    while True:
        # Unused edges evaporate to nothing, and an ant that has only those left must still move.
        trace = np.maximum(pheromone / pheromone.max(), 1e-90)
        tours = walk(trace**PHEROMONE_POWER * heuristic, ANTS, rng)
        lengths = costs[tours, np.roll(tours, -1, axis=1)].sum(axis=1)
        if lengths.min() < least:
            best, least = tours[lengths.argmin()].tolist(), lengths.min()
        yield best
        pheromone = (1 - EVAPORATION) * pheromone + deposits(tours, lengths)


def walk(weights: Floats, ants: int, rng: np.random.Generator) -> Ints:
    """A tour for each ant from a random start, each step drawn in proportion to its weight."""
    size, each = len(weights), np.arange(ants)
    tours = np.tile(np.arange(size), (ants, 1))  # visited nodes first, then those still to visit
    picks = rng.integers(size, size=ants)
    for step in range(size):
        if step:
            wheel = weights.take(tours[:, step - 1, None] * size + tours[:, step:]).cumsum(axis=1)
            picks = step + (wheel >= (rng.random(ants) * wheel[:, -1])[:, None]).argmax(axis=1)
        tours[each, step], tours[each, picks] = tours[each, picks], tours[each, step]
    return tours


def deposits(tours: Ints, lengths: Floats) -> Floats:
    """Each ant leaves 1 / length on the edges of its tour, in both directions."""
    size = tours.shape[1]
    edges = (tours * size + np.roll(tours, -1, axis=1)).ravel()
    left = np.bincount(edges, np.repeat(1 / lengths, size), size * size).reshape(size, size)
    return left + left.T
