"""Random numbers for compiled code: SplitMix64, whose whole state is one integer."""

import numpy as np
from numba import config

from vrptw_toolkit.kernel.compiler import inline
from vrptw_toolkit.kernel.struct import Ints, Struct

_STEP, _FIRST_MIX, _SECOND_MIX = np.array(
    [0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], dtype=np.uint64
)
if config.DISABLE_JIT:
    np.seterr(over="ignore")  # The generator relies on wrapping arithmetic.


class Random(Struct):
    state: int


@inline
def _random_bits(random: Random) -> int:
    """32 random bits."""
    bits = np.uint64(np.int64(random.state)) + _STEP
    random.state = np.int64(bits)  # type: ignore[assignment]
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MIX
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MIX
    return np.int64(bits >> np.uint64(32))  # type: ignore[return-value]


@inline
def below(random: Random, limit: int) -> int:
    """A whole number from 0 to `limit` - 1."""
    return (_random_bits(random) * limit) >> 32


@inline
def uniform(random: Random) -> float:
    """A number strictly between 0 and 1."""
    return (_random_bits(random) + 0.5) * 2.0**-32


@inline
def shuffle(random: Random, values: Ints, count: int) -> None:
    """Shuffle the first `count` values."""
    for index in range(1, count):
        other = below(random, index + 1)
        values[index], values[other] = values[other], values[index]
