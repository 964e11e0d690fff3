"""From a path to an `Instance`: choosing the format, and applying what the user adds."""

from pathlib import Path
from typing import Any

from vrptw_toolkit.formats.matrix import with_matrix
from vrptw_toolkit.formats.source import ReadOptions, Source
from vrptw_toolkit.model.errors import InputError, PluginError
from vrptw_toolkit.model.instance import Instance, Rounding
from vrptw_toolkit.registry.description import Plugin
from vrptw_toolkit.registry.discovery import survey
from vrptw_toolkit.registry.roles import Format
from vrptw_toolkit.registry.variants import variant_of


def read(
    path: str | Path,
    *,
    rounding: Rounding | None = None,
    capacity: float | None = None,
    vehicles: int | None = None,
    speed: float | None = None,
    matrix: str | Path | None = None,
) -> Instance:
    """Read an instance in any installed format. The keywords override what the file says.

    `speed` is in km/h, for distances in kilometres and times in minutes.
    """
    if speed is not None and not 0 < speed < float("inf"):
        raise InputError(f"the speed must be above 0, not {speed:g}")
    options = ReadOptions(capacity=capacity, speed=speed, has_matrix=matrix is not None)
    instance = _parse(Source.open(path, options))
    if matrix is not None:
        instance = with_matrix(instance, Source.open(matrix), has_speed=speed is not None)
    elif speed is not None and instance.travel_times is not None:
        raise InputError(f"{path} gives travel times, so leave out --speed")
    given = {"rounding": rounding, "capacity": capacity, "vehicles": vehicles}
    given |= {"speed": speed and speed / 60}
    changes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    return instance.replace(**changes) if changes else instance


def _parse(source: Source) -> Instance:
    found = survey("format")
    formats = [plugin for plugin in found.values() if isinstance(plugin, Plugin)]
    broken: list[object] = [error for error in found.values() if not isinstance(error, Plugin)]
    for plugin in sorted(formats, key=lambda plugin: getattr(plugin.target, "last_resort", False)):
        try:
            with plugin.blamed():
                is_known = (reader := plugin.target()).recognises(source)
        except PluginError as error:  # It must not keep the other formats from their files.
            broken.append(error)
            continue
        if is_known:
            return _read_as(plugin, reader, source)
    if not source.head.strip():
        raise source.error(None, "it is empty")
    raise source.error(
        None,
        f"it is in none of the known formats ({', '.join(plugin.name for plugin in formats)}). "
        "A table needs a header, with columns such as id, lat and lon"
        + "".join(f"\n  {fault}" for fault in broken),
    )


def _read_as(plugin: Plugin, reader: Format, source: Source) -> Instance:
    with plugin.blamed():
        instance = reader.read(source)
    if not isinstance(instance, Instance):
        raise PluginError(f"{plugin} must return an Instance, not {instance!r:.80}")
    try:
        variant_of(instance)
    except InputError as error:
        raise source.error(None, error) from None
    return instance
