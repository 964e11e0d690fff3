"""Turning a move's four small functions into a compiled scan of a neighbourhood.

A search calls each move once per customer, through an address. So a search compiles
once whatever the recipe, and anyone's move runs as fast as a built-in one.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, ClassVar

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from vrptw_toolkit.kernel.compiler import compile_fault, inline, kernel, load_kernels
from vrptw_toolkit.kernel.neighbours import neighbour
from vrptw_toolkit.kernel.plan import UNSERVED, Plan, Search


class Move:
    """A neighbourhood. Subclasses define the four static methods, which are compiled.

    A candidate is a customer `stop`, a nearby customer `other` and a `form`.
    """

    forms: ClassVar[int] = 1
    """How many ways there are to make the move with one pair."""

    uses_neighbours: ClassVar[bool] = True
    """If false, `other` is `stop` itself."""

    @staticmethod
    def applies(plan: Plan, stop: int, other: int, form: int) -> bool:
        """Whether this candidate exists."""
        raise NotImplementedError

    @staticmethod
    def distance_change(plan: Plan, stop: int, other: int, form: int) -> float:
        raise NotImplementedError

    @staticmethod
    def penalty_change(plan: Plan, stop: int, other: int, form: int) -> float:
        """Asked only when the distance change leaves the candidate a chance."""
        raise NotImplementedError

    @staticmethod
    def apply(plan: Plan, stop: int, other: int, form: int) -> None:
        """Edit the plan. The search refreshes it, and checks both predictions."""
        raise NotImplementedError


_Entry = Callable[[Plan, int, int, int], None]


@cache
def compile_move(move: type[Move]) -> tuple[_Entry, _Entry]:
    """The move's two kernels: one scans a customer's neighbours, and one applies."""
    applies, apply = inline(move.applies), inline(move.apply)
    distance_change, penalty_change = inline(move.distance_change), inline(move.penalty_change)
    forms, uses_neighbours = move.forms, move.uses_neighbours

    def scan(plan: Plan, stop: int, first_rank: int, last_rank: int) -> None:
        search = plan.search
        own_route = plan.route_of[stop]
        own_penalty = plan.penalty[own_route]
        for rank in range(first_rank, last_rank if uses_neighbours else first_rank + 1):
            other = neighbour(plan.neighbours, stop, rank) if uses_neighbours else stop
            route = plan.route_of[other]
            if route == UNSERVED:
                continue
            removable = own_penalty + (plan.penalty[route] if route != own_route else 0.0)
            for form in range(forms):
                if not applies(plan, stop, other, form):
                    continue
                longer = distance_change(plan, stop, other, form)
                if search.distance_weight * longer - removable >= search.score:
                    continue
                worse = penalty_change(plan, stop, other, form)
                score = search.distance_weight * longer + worse
                if worse <= search.penalty_limit and score < search.score:
                    search.score, search.stop, search.other, search.form = score, stop, other, form
                    search.distance_change, search.penalty_change = longer, worse

    def make(plan: Plan, stop: int, other: int, form: int) -> None:
        apply(plan, stop, other, form)

    for function in (scan, make):
        # The cache is keyed on the move's module, and symbols must differ between moves.
        function.__module__ = move.__module__
        function.__qualname__ = f"{move.__name__}.{function.__name__}"
    return kernel(scan), kernel(make)


def move_fault(move: Any) -> str | None:
    """Why the move does not compile, if it does not."""
    scan, make = compile_move(move)
    load_kernels()
    return compile_fault(scan) or compile_fault(make)


_interpreted: list[_Entry] = []  # Stands in for addresses when the JIT is off.


def _address(entry: Any) -> int:
    if numba.config.DISABLE_JIT:
        _interpreted.append(entry)
        return len(_interpreted) - 1
    (compiled,) = entry.overloads.values()
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def new_search(moves: Sequence[Any]) -> Search:
    entries = [compile_move(move) for move in moves]
    load_kernels()
    return Search(
        moves=len(moves),
        scan_address=[_address(scan) for scan, _ in entries],
        apply_address=[_address(make) for _, make in entries],
        scans=np.zeros(len(moves)),
        applications=np.zeros(len(moves)),
        sampled_nanoseconds=np.zeros(len(moves)),
    )


def _call_compiled(typing: Any, address: Any, plan: Any, stop: Any, second: Any, third: Any) -> Any:
    whole, nothing = numba.types.int64, numba.types.none
    arguments = plan, whole, whole, whole

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kind = context.call_conv.get_function_type(nothing, arguments)
        function = builder.inttoptr(values[0], ir.PointerType(kind))
        status, _ = context.call_conv.call_function(
            builder, function, nothing, arguments, values[1:]
        )
        return status.is_ok

    return numba.types.boolean(whole, *arguments), generate


def _call_interpreted(address: int, plan: Plan, stop: int, second: int, third: int) -> bool:
    _interpreted[address](plan, stop, second, third)
    return True


# Calls one of a move's kernels, and returns false if it raised.
call_move: Callable[[int, Plan, int, int, int], bool] = (
    _call_interpreted if numba.config.DISABLE_JIT else intrinsic(_call_compiled)
)
