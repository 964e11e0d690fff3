"""The places that one search has found for a task, before the rules are asked about them."""

import numpy as np

from vrptw_toolkit.kernel.compiler import inline
from vrptw_toolkit.kernel.place import Place
from vrptw_toolkit.kernel.struct import Floats, Ints, Struct

ROOM = 48


class Shortlist(Struct):
    barred: int  # a route
    severity: float  # what the weights of violations are multiplied by
    is_hopeful: int  # whether to take every price as sure, and ask only about the winner

    # What the rules said of the best place.
    answered: int  # its task, or 0
    breach: float
    surcharge: float

    # The last entry is the best place whose price is sure. The first `count` may yet beat it.
    count: int
    prices: Floats
    load_prices: Floats  # the part that is for overload
    anchors: Ints
    partner_anchors: Ints
    reloads: Ints


def new_shortlist() -> Shortlist:
    names = "prices", "load_prices", "anchors", "partner_anchors", "reloads"
    return Shortlist(severity=1.0, **{name: np.zeros(ROOM + 1) for name in names})


@inline
def listed(shortlist: Shortlist, index: int) -> Place:
    anchors = shortlist.anchors[index], shortlist.partner_anchors[index]
    return Place(shortlist.prices[index], anchors[0], anchors[1], shortlist.reloads[index])


@inline
def enlist(shortlist: Shortlist, index: int, place: Place, load_price: float) -> None:
    shortlist.prices[index], shortlist.load_prices[index] = place.price, load_price
    shortlist.anchors[index], shortlist.partner_anchors[index] = place.anchor, place.partner_anchor
    shortlist.reloads[index] = place.reloads


@inline
def price_to_beat(shortlist: Shortlist) -> float:
    return shortlist.prices[ROOM]


@inline
def is_answered(shortlist: Shortlist, task: int, place: Place) -> bool:
    """Whether the rules' last answer is about this place. It is good only until an edit."""
    answered, shortlist.answered = shortlist.answered, 0
    return answered == task and place == listed(shortlist, ROOM)
