# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that a dialog names. A relative name counts from the flowgraph's folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...channel import schedules
from ...profiles import catalogue

Values = Mapping[str, Any]
"""A dialog's parameters, by id; and "folder", the flowgraph's."""


def flowgraph_folder(program: str, flowgraph: str) -> str:
    """The folder of the file `flowgraph`, from which the file `program` was generated.

    The two may have been copied elsewhere together, or the program to another computer alone.
    """
    beside, saved = Path(program).absolute().parent, Path(flowgraph)
    has_moved = (beside / saved.name).is_file() or not saved.is_file()
    return str(beside if has_moved else saved.parent)


def folder_of(values: Values) -> Path:
    """Programs that earlier releases generated give none, and count from where they run."""
    return Path(values.get("folder", "")).absolute()


def file_named(values: Values, parameter: str) -> Path:
    name = values[parameter]
    if not isinstance(name, str | Path):
        raise TypeError(f"{parameter} must be a file's name, got {name!r}")
    if not name:
        raise ValueError(f"{parameter} is empty: choose a file")
    path = folder_of(values) / Path(name).expanduser()
    if not path.is_file():  # reading a pipe or a device would never end
        raise ValueError(f"{parameter} is no file: {str(path)!r}")
    return path


def _typed_changes(values: Values) -> list[dict[str, Any]]:
    typed = values.get("schedule")
    if typed is None:
        return []
    if not isinstance(typed, str | Mapping) and hasattr(typed, "__iter__"):
        entries = list(typed)
        if all(isinstance(each, Mapping) for each in entries):
            return [dict(each) for each in entries]
    raise TypeError("it must be a list of dicts, such as [{'at_s': 1, 'gain_db': -20}]")


def schedule_channel(channel: Any, values: Values, settings: Mapping[str, Any]) -> None:
    """Give a `channel`, made with `settings`, the changes in its Schedule File and its Schedule."""
    loader, folder = schedules.Loader(), folder_of(values)
    own = settings.get("carrier_hz"), settings.get("link", "downlink")
    if values.get("schedule_file"):
        path = file_named(values, "schedule_file")
        changes = loader.schedule_file(path, *own)
        with schedules.naming(path):
            channel.schedule(changes)
    try:
        changes = _typed_changes(values)
        has_pass = any(catalogue.is_pass(each.get("profile")) for each in changes)
        if has_pass or schedules.profile_files(changes, folder):
            changes = loader.schedule(changes, folder, *own)
        if changes:
            channel.schedule(changes)
    except (ValueError, TypeError) as error:
        raise ValueError(f"Schedule: {error}") from None
