"""Jobs and shipments, as the stops of an instance."""

from typing import NamedTuple

from vrptw_vroom.entries import Entry, Span, require_distinct_ids

_VISIT_KEYS = (
    *("id", "description", "location", "location_index", "time_windows"),
    *("setup", "service", "setup_per_type", "service_per_type"),
)
_NEED_KEYS = "skills", "priority", "amount"
_TOP_PRIORITY = 100


class Task(NamedTuple):
    type: str  # job, pickup or delivery
    entry: Entry
    demand: list[int]  # as the pdptw variant has it: a shipment's delivery has a negative one
    collect: list[int]
    skills: list[int]
    priority: int
    windows: list[Span]

    def seconds(self, key: str, vehicle_type: str | None = None) -> int:
        """Of its setup or its service."""
        usual, by_type = self.entry.whole(key), f"{key}_per_type"
        if vehicle_type is None or by_type not in self.entry:
            return usual
        return self.entry.part(by_type, None).whole(vehicle_type, usual)


def stop_id(task_type: str, number: int) -> int | str:
    """Jobs, pickups and deliveries are numbered apart."""
    return number if task_type == "job" else f"{task_type} {number}"


def tasks_of(problem: Entry, size: int) -> list[Task]:
    """The jobs, and then each shipment's pickup and delivery. Amounts have `size` figures."""
    tasks = []
    for job in problem.parts("jobs", (*_VISIT_KEYS, *_NEED_KEYS, "delivery", "pickup")):
        key = "delivery" if "delivery" in job or "pickup" in job else "amount"
        tasks.append(_task("job", job, job, job.amount(key, size), job.amount("pickup", size)))
    for shipment in problem.parts("shipments", (*_NEED_KEYS, "pickup", "delivery")):
        amount = shipment.amount("amount", size)
        for end, sign in (("pickup", 1), ("delivery", -1)):
            if end not in shipment:
                raise shipment.error(f"it has no '{end}'")
            visit = shipment.part(end, _VISIT_KEYS)
            tasks.append(_task(end, visit, shipment, [sign * it for it in amount], [0] * size))
    if not tasks:
        raise problem.error("it has no jobs and no shipments")
    for task_type in ("job", "pickup", "delivery"):
        require_distinct_ids([task.entry for task in tasks if task.type == task_type])
    return tasks


def _task(kind: str, visit: Entry, needs: Entry, demand: list[int], collect: list[int]) -> Task:
    skills, priority = needs.wholes("skills"), needs.whole("priority", 0, _TOP_PRIORITY)
    return Task(kind, visit, demand, collect, skills, priority, visit.spans("time_windows"))
