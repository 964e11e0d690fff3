"""No mutation."""

from vrptw_toolkit.plugin import Island, Plan, handles_fleets


@handles_fleets()
def none(island: Island, plan: Plan) -> None:
    """Leave the child as it is."""
