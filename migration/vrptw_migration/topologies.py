"""Who sends to whom (Fig. 4). A topology never sees a solution."""

from numpy.random import Generator

Hops = list[list[tuple[int, int]]]
MASTER = 0


def ring(islands: int, random: Generator) -> Hops:
    """Each island sends to the next."""
    return [[(island, (island + 1) % islands) for island in range(islands)]]


def random_ring(islands: int, random: Generator) -> Hops:
    """A ring whose order is drawn anew for every round."""
    order = random.permutation(islands).tolist()
    return [list(zip(order, order[1:] + order[:1], strict=True))]


def star(islands: int, random: Generator) -> Hops:
    """Every island sends to the master, which passes the best on to them all."""
    return [
        [(island, MASTER) for island in range(islands)],
        [(MASTER, island) for island in range(islands)],
    ]
