"""Table 10: choosing a scheme from the kind of instance."""

from typing import Annotated

from vrptw_migration import schemes
from vrptw_migration.classing import classify
from vrptw_migration.exchange import Population
from vrptw_toolkit.plugin import About, Island

# By class: the scheme and δ when time is short, and when it is not.
TABLE_10 = {
    "C1": ((schemes.r_eax, 2), (schemes.r_eax, 20)),
    "C2": ((schemes.ks, 2), (schemes.ks, 20)),
    "R1": ((schemes.ks, 2), (schemes.ring, 20)),
    "R2": ((schemes.ks, 20), (schemes.ring, 20)),
    "RC1": ((schemes.ks, 20), (schemes.ring, 20)),
    "RC2": ((schemes.ks, 2), (schemes.ring, 20)),
}


def auto(
    island: Island,
    population: Population,
    *,
    hurry: Annotated[bool, About("Favour quick convergence over the best final plan.")] = True,
    interval: Annotated[
        int | None, About("δ, in place of the table's.", low=1, inherited=False)
    ] = None,
) -> Population:
    """The paper's guideline for the instance's class, which is judged from its data."""
    scheme, advised = TABLE_10[island.scratch(_class_of)][0 if hurry else 1]
    return scheme(island, population, interval=interval or advised)


def _class_of(island: Island) -> str:
    return classify(island.instance)
