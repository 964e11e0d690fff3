"""The table that a driver drives by."""

from functools import partial
from typing import NamedTuple

from vrptw_toolkit.formats.plans.marks import Marks
from vrptw_toolkit.model.instance.instance import Instance
from vrptw_toolkit.model.result import Result
from vrptw_toolkit.model.schedule.itinerary import Event, Itinerary
from vrptw_toolkit.model.schedule.rows import free_headings
from vrptw_toolkit.model.wording import capitalised
from vrptw_toolkit.report.text.spelling import Spelling

_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&destination="
_TRAVEL_MODES = {"bicycle": "&travelmode=bicycling", "foot": "&travelmode=walking"}
_MOST_OWN_COLUMNS = 3  # More would not fit across a page, so they go under the name.
_ACTIONS = {"start": "Start at", "reload": "Reload at", "end": "End at"}
# On A4 or Letter, in pixels: the room under a route's heading, a row, a further line, and its map.
_PAGE, _ROW, _LINE, _LEAST_MAP, _MOST_MAP = 810, 17, 18, 200, 440
_LETTERS_IN_A_LINE = 48  # of the name and the user's columns together
_LETTERS_IN_A_NOTE = 110  # likewise, across the page


class RouteSheetRow(NamedTuple):
    event: Event
    action: str
    name: str
    remarks: list[str]
    figures: dict[str, str]  # by heading
    details: dict[str, str]  # the user's own, where they are filled in
    position: str
    link: str
    violations: list[str]


class RouteSheet:
    """`most_rows` cuts off a route that is too long for a page."""

    def __init__(
        self, result: Result, route: Itinerary, spelling: Spelling, marks: Marks, most_rows: int
    ) -> None:
        self._result, self._spelling, self._headings = result, spelling, route.headings
        self._marks_at = partial(marks.at, route)
        self.violations = marks.beyond_stops(route)
        profile = route.day.kind.vehicle.profile
        self._mode = _TRAVEL_MODES.get(profile or result.instance.roads or "", "")
        # A day that begins or ends anywhere has no such row.
        events = [it for it in route.events if it.node is not None or it.activity == "break"]
        self.rows = [*map(self._row, events[:most_rows])]
        notes = sum(map(len, route.details.values())) // _LETTERS_IN_A_NOTE + len(self.violations)
        self._notes_height = _LINE * (notes + bool(spelling.key) + 2 * (not result.feasible))
        self.rows_cut = len(events) - len(self.rows)
        self.figures = [key for key in self.rows[0].figures if self._has_any(key)]
        used = {heading for row in self.rows for heading in row.details}
        self.has_details = bool(used)
        headings = [heading for heading in result.instance.details if heading in used]
        self.columns = headings if len(headings) <= _MOST_OWN_COLUMNS else []

    @property
    def paper_map_height(self) -> int:
        """Whatever the table is likely to leave of one page."""
        texts = ([row.name, *row.details.values(), *row.violations] for row in self.rows)
        letters = (sum(map(len, own)) for own in texts)
        table = sum(_ROW + _LINE * (count // _LETTERS_IN_A_LINE) for count in letters)
        return min(max(_PAGE - table - self._notes_height, _LEAST_MAP), _MOST_MAP)

    def _has_any(self, heading: str) -> bool:
        return any(row.figures[heading] for row in self.rows)

    def _row(self, event: Event) -> RouteSheetRow:
        instance, spelling, node = self._result.instance, self._spelling, event.node
        figures = self._figures(event)
        if node is None:
            remarks = [spelling.duration(spelling.between(event.start, event.departure))]
            remarks += [f"after a wait of {wait}"] if (wait := spelling.wait(event)) else []
            return RouteSheetRow(event, "", "Break", [", ".join(remarks)], figures, {}, "", "", [])
        task = self._result.tasks[node] if self._result.tasks and event.position else ""
        remarks = [*filter(None, [spelling.id_beside_name(node), task])]
        position = _position(instance, node)
        link = position and f"{_DIRECTIONS}{position.replace(',', '%2C')}{self._mode}"
        action = f"{capitalised(event.detour)} at" * bool(event.detour)
        action, details = _ACTIONS.get(event.activity, action), details_at(instance, node)
        name, broken = spelling.name(node), self._marks_at(event)
        return RouteSheetRow(event, action, name, remarks, figures, details, position, link, broken)

    def _figures(self, event: Event) -> dict[str, str]:
        spelling, activity = self._spelling, event.activity
        only_leaves = activity == "start" and event.arrival == event.departure
        wait, is_break = spelling.wait(event), activity == "break"
        own = {
            "Window": spelling.windows(event.windows),
            "Arrive": "" if only_leaves or is_break else spelling.time(event.arrival),
            "Wait": "" if is_break else wait,
            "Start": spelling.time(event.start) if wait or is_break else "",
            "Late": spelling.late([event]) if event.late else "",
            "Leave": "" if activity == "end" else spelling.time(event.departure),
            "Drop": spelling.amounts(event.drop),
            # At a depot, what is taken on shows as what is then on board.
            "Collect": spelling.amounts(event.collect) if activity == "stop" else "",
            "On board": spelling.amounts(event.on_board, with_zeros=activity != "end"),
        }
        return own | {
            capitalised(heading): spelling.figure(event.figures.get(key))
            for key, heading in free_headings(self._headings, own, "rule").items()
        }


def details_at(instance: Instance, node: int) -> dict[str, str]:
    return {heading: cells[node] for heading, cells in instance.details.items() if cells[node]}


def _position(instance: Instance, node: int) -> str:
    """Latitude first, as people and navigation apps have it."""
    if not instance.geographic or instance.coordinates is None:
        return ""
    east, north = instance.coordinates[node]
    return f"{north:.6f},{east:.6f}"
