"""The largest instances that are accepted."""

from vrptw_toolkit.model.errors import InputError

MAX_STOPS = 200_000
MAX_MATRIX_NODES = 5_001


def require_size(nodes: int, *, has_matrix: bool = False) -> None:
    """Readers call this before they set aside any room."""
    limit = MAX_MATRIX_NODES - 1 if has_matrix else MAX_STOPS
    if nodes - 1 > limit:
        kind = " with a matrix" if has_matrix else ""
        raise InputError(f"{nodes - 1:,} stops are over the limit of {limit:,}{kind}")
