"""What a vehicle costs by the hour, other than on the road."""

from vrptw_toolkit.plugin import Route, VehicleColumn, priced


@priced
def time_cost(route: Route, *, rate: VehicleColumn = "time_cost") -> float:  # type: ignore[assignment]
    """The vehicle's rate, for each hour of its duration."""
    return rate[route.vehicle] * route.duration / 60


@priced
def service_cost(route: Route, *, rate: VehicleColumn = "service_cost") -> float:  # type: ignore[assignment]
    """The vehicle's rate, for each hour of setup and service."""
    return rate[route.vehicle] * route.working / 60
