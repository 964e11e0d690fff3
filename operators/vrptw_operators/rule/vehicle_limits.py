"""The limits on a vehicle's day, which each kind of vehicle sets for itself."""

from vrptw_toolkit.plugin import Route, VehicleColumn, excess


def vehicle_stops(route: Route, *, limit: VehicleColumn = "max_stops") -> float:  # type: ignore[assignment]
    """No route has more stops than its vehicle's limit."""
    return excess(route.size, limit[route.vehicle])


def vehicle_distance(route: Route, *, limit: VehicleColumn = "max_distance") -> float:  # type: ignore[assignment]
    """No route is longer than its vehicle's limit."""
    return excess(route.distance, limit[route.vehicle])


def vehicle_driving(route: Route, *, limit: VehicleColumn = "max_driving") -> float:  # type: ignore[assignment]
    """No route spends longer on the road than its vehicle's limit."""
    return excess(route.driving, limit[route.vehicle])


def vehicle_duration(route: Route, *, limit: VehicleColumn = "max_duration") -> float:  # type: ignore[assignment]
    """No route lasts longer than its vehicle's limit."""
    return excess(route.duration, limit[route.vehicle])
