"""The monotonic clock, for compiled code. It is for statistics, and must never steer a search."""

import time
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic


def _read_clock(typing: Any) -> Any:
    def generate(context: Any, builder: Any, *_: Any) -> Any:
        short, long = ir.IntType(32), ir.IntType(64)
        moment = cgutils.alloca_once(builder, long, size=2)
        kind = ir.FunctionType(short, [short, long.as_pointer()])
        read = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
        builder.call(read, [short(time.CLOCK_MONOTONIC), moment])
        seconds, rest = builder.load(moment), builder.load(builder.gep(moment, [long(1)]))
        return builder.add(builder.mul(seconds, long(10**9)), rest)

    return numba.types.int64(), generate


nanoseconds: Callable[[], int] = (
    time.monotonic_ns if numba.config.DISABLE_JIT else intrinsic(_read_clock)
)
