# SPDX-License-Identifier: GPL-3.0-or-later
"""qdOutput.json of NIST's Q-D realization software: a line for each pair of antenna arrays."""

import io
import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from ...support import checks
from ...support.checks import Array
from .shapes import MissingError, check_size

CONFIGURATION = "paraCfgCurrent.txt"
_MAX_LINE_BYTES = 1 << 26
_ENDS = {"transmitter": "TX", "receiver": "RX", "tx_array": "PAA_TX", "rx_array": "PAA_RX"}
_COLUMNS = ("Delay", "Gain", "Phase")


def is_one(data: bytes) -> bool:
    """Whether `data` starts as such a file."""
    return bool(re.match(rb'(\xef\xbb\xbf)?[\s\[]*\{\s*"TX"\s*:', data[:200]))


def read(path: Path, data: bytes, options: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Profile.from_cir`, from the file's `data` and the user's `options`."""
    options = dict(options)
    if "add_carrier_phase" in options:
        raise ValueError("add_carrier_phase is not for Q-D files, whose phases show it")
    entry = _chosen(data, {key: options.pop(key) for key in _ENDS if key in options})
    delays_s, gains_db, phases_rad = _padded(entry)
    settings = _settings(path)
    if "carrier_hz" not in options and settings:
        options["carrier_hz"] = settings.get("carrierFrequency", 60e9)  # the software's default
    if len(delays_s) > 1 and "step_s" not in options and settings.get("totalTimeDuration"):
        steps = settings.get("numberOfTimeDivisions", len(delays_s))
        if steps != len(delays_s):
            raise MissingError(
                f"it has {len(delays_s)} time steps, but its {CONFIGURATION} has {steps:g}",
                step_s=0.01,
            )
        options["step_s"] = settings["totalTimeDuration"] / steps
    needed = {"carrier_hz": 60e9} | ({"step_s": 0.01} if len(delays_s) > 1 else {})
    if lacking := {key: value for key, value in needed.items() if key not in options}:
        raise MissingError(
            f"no {CONFIGURATION} beside it or in its scenario's Input gives {' or '.join(lacking)}",
            **lacking,
        )
    has_carrier = _has_carrier_phase(gains_db, phases_rad, settings)
    # Where the software adds the path's length, it is as a lag: +2 pi length / wavelength.
    with np.errstate(over="ignore", invalid="ignore"):
        gains = 10 ** (gains_db / 20) * np.exp((-1j if has_carrier else 1j) * phases_rad)
    return options | {"a": gains, "tau": delays_s, "add_carrier_phase": not has_carrier}


def _has_carrier_phase(gains_db: Array, phases_rad: Array, settings: dict[str, float]) -> bool:
    """Without it, a snapshot's strongest ray has only half turns from its reflections."""
    if "enablePhaseOutput" in settings:
        return bool(settings["enablePhaseOutput"])
    strongest = np.nan_to_num(gains_db, nan=-np.inf).argmax(axis=1)
    leading_rad = phases_rad[np.arange(len(phases_rad)), strongest]
    return bool(np.sum(abs(np.sin(leading_rad)) > 1e-3) > np.isfinite(leading_rad).sum() / 2)


def _parsed(line: bytes) -> dict[str, Any]:
    if len(line) > _MAX_LINE_BYTES:
        raise ValueError(f"a line of a Q-D file may hold {_MAX_LINE_BYTES >> 20} MiB at most")
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        raise ValueError("a line of this Q-D file is not whole, valid JSON") from None
    if not isinstance(entry, dict) or not entry.keys() >= set(_COLUMNS):
        raise ValueError(
            "each line of a Q-D file must hold Delay, Gain and Phase; "
            "the file to read is Output/Ns3/QdFiles/qdOutput.json"
        )
    return entry


def _chosen(data: bytes, wanted: dict[str, Any]) -> dict[str, Any]:
    wanted = {key: checks.integer(key, value, 0, 1 << 30) for key, value in wanted.items()}
    lines = {}
    for line in (each for each in io.BytesIO(data) if each.strip()):
        numbers = dict(re.findall(r'"(\w+)"\s*:\s*(\d+)', line[:200].decode("latin-1")))
        if not {"TX", "RX"} <= numbers.keys():
            raise ValueError("each line of a Q-D file must be one object, which starts with TX, RX")
        if (ends := tuple(int(numbers.get(key, 0)) for key in _ENDS.values())) in lines:
            raise ValueError(f"two lines are from node {ends[0]} to node {ends[1]}")
        lines[ends] = line
    named = {ends: dict(zip(_ENDS, ends, strict=True)) for ends in lines}
    fitting = [ends for ends in lines if wanted.items() <= named[ends].items()]
    if len(fitting) == 1:
        return _parsed(lines[fitting[0]])
    if len(fitting) == 2 and fitting[0] == tuple(fitting[1][each] for each in (1, 0, 3, 2)):
        there, back = (_parsed(lines[each]) for each in fitting)
        if all(there[key] == back[key] for key in _COLUMNS):  # so there is nothing to choose
            return there
    width = 4 if any(any(ends[2:]) for ends in lines) else 2
    choices = fitting or list(lines)
    listed = ", ".join(str(ends[:width]) for ends in choices[:12]) + ", ..." * (len(choices) > 12)
    raise MissingError(
        f"choose a ({', '.join(list(_ENDS)[:width])}) that the file has: {listed}",
        **dict(list(named[choices[0]].items())[:width]),
    )


def _padded(entry: dict[str, Any]) -> Array:
    """The three columns, each of shape (times, rays), with NaN where a step has fewer rays."""
    if not all(isinstance(entry[key], list) and entry[key] for key in _COLUMNS):
        raise ValueError("Delay, Gain and Phase must each list the time steps")
    columns = [
        [each if isinstance(each, list) else [each] for each in entry[key]] for key in _COLUMNS
    ]
    counts, *others = ([len(each) for each in column] for column in columns)
    if others != [counts, counts]:
        raise ValueError("Delay, Gain and Phase must list the same time steps and rays")
    check_size(len(counts), 1, 1, rays := max(1, *counts))
    table = np.full((3, len(counts), rays), np.nan)
    for key, column, padded in zip(_COLUMNS, columns, table, strict=True):
        values = [value for step in column for value in step]
        if not set(map(type, values)) <= {int, float, type(None)}:
            raise ValueError(f"{key} must hold a list of numbers for each time step")
        try:
            padded[np.arange(rays) < np.array(counts)[:, None]] = np.array(values, float)
        except OverflowError:
            raise ValueError(f"{key} holds a number that is too large") from None
    return table


def _settings(path: Path) -> dict[str, float]:
    """The numbers in the configuration beside the file, or where the software keeps it."""
    folder = path.absolute().parent
    places = [folder / CONFIGURATION]
    if folder.parts[-3:] == ("Output", "Ns3", "QdFiles"):
        places.append(folder.parents[2] / "Input" / CONFIGURATION)
    if not (found := next((each for each in places if each.is_file()), None)):
        return {}
    with found.open(encoding="latin-1") as stream:
        text = stream.read(1 << 16)
    number = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
    rows = re.findall(rf"(?m)^(\w+)[ \t]+({number})[ \t]*$", text)
    return {name: float(value) for name, value in rows}
