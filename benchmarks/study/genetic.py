"""The genetic algorithm, with the paper's operators and settings."""

from collections.abc import Iterator

import numpy as np

from achci_planner.support.arrays import Floats, Ints

POPULATION, ELITE = 1000, 10
CROSSOVER, SWAP, INVERSION = 0.9, 0.02, 0.07  # shares of the tours that are not elite


def generations(costs: Floats, seed: int) -> Iterator[list[int]]:
    """The best tour of each generation, without end."""
    rng, size, count = np.random.default_rng(seed), len(costs), POPULATION - ELITE

    def some(share: float) -> Ints:
        return rng.permutation(count)[: round(share * count)]

    def spans(number: int) -> Ints:
        """Two different places in each of `number` tours, the earlier one first."""
        first = rng.integers(size, size=number)
        return np.sort([first, (first + rng.integers(1, size, size=number)) % size], axis=0)

    tours = rng.random((POPULATION, size)).argsort(axis=1)
    while True:
        lengths = costs.take(tours * size + np.roll(tours, -1, axis=1)).sum(axis=1)
        elite = tours[lengths.argsort(kind="stable")[:ELITE]]
        yield elite[0].tolist()

        fitness = 1 / lengths
        young = tours[rng.choice(POPULATION, count, p=fitness / fitness.sum())]  # roulette wheel

        mates = some(CROSSOVER)
        a, b = mates[: len(mates) // 2 * 2].reshape(2, -1)
        span, mothers, fathers = spans(len(a)), young[a], young[b]
        young[a], young[b] = crossed(mothers, fathers, *span), crossed(fathers, mothers, *span)

        rows = some(SWAP)
        first, last = spans(len(rows))
        young[rows, first], young[rows, last] = young[rows, last], young[rows, first]

        rows = some(INVERSION)
        young[rows] = inverted(young[rows], *spans(len(rows)))
        tours = np.vstack([elite, young])


def crossed(keep: Ints, fill: Ints, first: Ints, last: Ints) -> Ints:
    """Ordered crossover by rows: `keep` from `first` to `last`, and the rest in `fill`'s order."""
    count, size = keep.shape
    places, offsets = np.arange(size), np.arange(count)[:, None] * size
    open_ = (places < first[:, None]) | (places > last[:, None])
    missing = np.empty(keep.size, dtype=bool)
    missing[keep + offsets] = open_
    children = keep.copy()
    children[open_] = fill[missing[fill + offsets]]
    return children


def inverted(tours: Ints, first: Ints, last: Ints) -> Ints:
    """Each row with its stretch from `first` to `last` reversed."""
    places, first, last = np.arange(tours.shape[1]), first[:, None], last[:, None]
    within = (first <= places) & (places <= last)
    return np.take_along_axis(tours, np.where(within, first + last - places, places), axis=1)
