# SPDX-License-Identifier: GPL-3.0-or-later
"""A ray tracer's file, with what the user adds to it, to the arguments of `Profile`."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...support import checks
from . import cir, foreign, matlab, nist_qd, npz, shapes

MAX_BYTES = 1 << 30
FILE_KEY = "rays_file"
"""By this key a JSON profile file names a tracer's file, beside the options for it."""

_ARRAYS = ("a", "tau", "times_s", "carrier_hz")
_OPTIONS = (
    "transmitter",
    "receiver",
    "tx_array",
    "rx_array",
    "step_s",
    "carrier_hz",
    "add_carrier_phase",
    "normalize",
    "max_paths",
)


def is_traced(data: bytes) -> bool:
    """Whether `data` starts as a file that `read` takes."""
    return npz.is_one(data) or matlab.is_one(data) or nist_qd.is_one(data)


def read(path: Path, data: bytes, options: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The arguments of `Profile` in the `data` of the file `path`, and what to warn of."""
    if len(data) > MAX_BYTES:
        raise ValueError(f"a ray tracer's file may hold {MAX_BYTES >> 20} MiB at most")
    chosen = {checks.choice("option", key, _OPTIONS): value for key, value in options.items()}
    chosen = {key: value for key, value in chosen.items() if value is not None}
    try:
        given = nist_qd.read(path, data, chosen) if nist_qd.is_one(data) else _arrays(data, chosen)
        if "step_s" in given:
            step_s = checks.real("step_s", given.pop("step_s"), 1e-12, 1e9)
            given["times_s"] = step_s * np.arange(shapes.count_times(given["a"], given["tau"]))
        return cir.arguments(**given)
    except shapes.MissingError as error:
        example = json.dumps({FILE_KEY: path.name} | chosen | error.example, default=str)
        raise ValueError(
            f"{error}. Give {' and '.join(error.example)} to Profile.load, or load a JSON file "
            f"beside this one that holds your own values, as in {example}"
        ) from None


def _arrays(data: bytes, options: dict[str, Any]) -> dict[str, Any]:
    if options.keys() & {"tx_array", "rx_array"}:
        raise ValueError("tx_array and rx_array are for NIST's Q-D files")
    is_matlab = matlab.is_one(data)
    found, names = (matlab if is_matlab else npz).read(data, _ARRAYS)
    if not {"a", "tau"} <= found.keys():
        foreign.check_variables(names)
        held = ", ".join(name[:40] for name in names[:12] if name) or "none"
        raise ValueError(
            "the file must hold arrays named a and tau, and for a drive times_s and carrier_hz; "
            f"it has {held}"
        )
    given: dict[str, Any] = dict(found)
    if "carrier_hz" in found:
        if found["carrier_hz"].size != 1:
            raise ValueError(f"carrier_hz must be one number, got {found['carrier_hz'].size}")
        given["carrier_hz"] = found["carrier_hz"].item()
    if "times_s" in found:
        given["times_s"] = found["times_s"].squeeze()
    if is_matlab:
        has_times = "step_s" in options or np.size(given.get("times_s", 0)) > 1
        given["a"], given["tau"] = matlab.with_all_axes(found["a"], found["tau"], has_times)
        if not has_times:
            given.pop("times_s", None)
    return given | options
