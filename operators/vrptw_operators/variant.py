"""The plain problem."""

from vrptw_toolkit.plugin import Instance, Routes


class Vrptw:
    """Deliveries from one depot, with a capacity and time windows."""

    recipe = "default"

    def violations(self, instance: Instance, routes: Routes) -> list[str]:
        return []
