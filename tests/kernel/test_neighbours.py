"""The tree's neighbours against a comparison of every pair."""

import numpy as np
import pytest

import vrptw_toolkit as vt
from vrptw_toolkit.kernel.jit.loading import load_kernels
from vrptw_toolkit.kernel.problem.from_instance import compile_problem
from vrptw_toolkit.kernel.problem.neighbourhood import find_neighbours

pytestmark = pytest.mark.quick
COUNT = 20


@pytest.fixture(autouse=True, scope="module")
def _kernels():
    """An island would load them. After a fleet's run, numba compiles nothing on demand."""
    load_kernels()


def crowded(instance):
    apart = np.arange(instance.nodes)[:, None] * 1e-9
    return instance.replace(coordinates=instance.coordinates // 40 * 40 + apart)


def on_the_globe(instance):
    """Across the antimeridian."""
    degrees = instance.coordinates / 300 + [179.2, 50]
    degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
    return instance.replace(coordinates=degrees, geographic=True)


def scores_of(instance, waiting, lateness):
    stops = np.arange(1, instance.customers + 1)
    legs, ready, due = instance.distance(stops[:, None], stops), instance.ready, instance.due
    gap = instance.service[stops, None] + legs
    wait = np.maximum(ready[stops] - gap - due[stops, None], 0)
    delay = np.maximum(ready[stops, None] + gap - due[stops], 0)
    scores = legs + waiting * wait + lateness * delay
    np.fill_diagonal(scores, np.inf)
    return np.minimum(scores, scores.T)


@pytest.mark.parametrize("weights", [(0.0, 0.0), (0.2, 1.0)])
@pytest.mark.parametrize(
    "change", [lambda it: it, lambda it: it.replace(rounding="nearest"), crowded, on_the_globe]
)
def test_the_tree_finds_the_nearest(change, weights):
    instance = change(vt.generate("rc1", 1600))
    found = find_neighbours(
        compile_problem(instance), COUNT, waiting=weights[0], lateness=weights[1]
    )
    scores, table = scores_of(instance, *weights), found.table.reshape(-1, COUNT)[1:]
    listed = np.take_along_axis(scores, table - 1, axis=1)
    assert listed == pytest.approx(np.sort(scores, axis=1)[:, :COUNT], abs=1e-5)
    assert all(len(set(row)) == COUNT for row in table.tolist())


def test_a_part_keeps_the_lists_that_it_knows_unless_too_little_is_left():
    problem = compile_problem(vt.generate("r1", 30))
    known = np.zeros((31, 5), dtype=np.int32)
    known[1], known[2] = [7, 0, 9, 0, 8], [0, 0, 7, 0, 0]
    table = find_neighbours(problem, 5, known=known).table.reshape(-1, 5)
    assert table[1].tolist() == [7, 9, 8, 7, 9]
    assert np.array_equal(table[2:], find_neighbours(problem, 5).table.reshape(-1, 5)[2:])


@pytest.mark.parametrize("sizes", [[30], [1, 40, 2, 3], [25] * 30])
def test_one_address_does_not_fill_a_list(sizes):
    address = np.append(-1, np.repeat(np.arange(len(sizes)), sizes))
    instance = vt.Instance(coordinates=np.column_stack([address, address]))
    table = find_neighbours(compile_problem(instance), COUNT).table.reshape(-1, COUNT)
    for stop, row in list(enumerate(table.tolist()))[1:]:
        assert len({*row} - {0, stop}) == COUNT
        assert len({*address[row]}) >= min(len(sizes) - 1, 8)
    assert {*table[1:].ravel()} == {*range(1, len(address))}
