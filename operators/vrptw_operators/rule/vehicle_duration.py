"""Each driver's own working day."""

from vrptw_toolkit.plugin import Route, VehicleColumn, excess


def vehicle_duration(route: Route, *, max_duration: VehicleColumn) -> float:
    """No route lasts longer than its vehicle's limit."""
    return excess(route.duration, max_duration[route.vehicle])
