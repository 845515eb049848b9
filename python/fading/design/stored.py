# SPDX-License-Identifier: GPL-3.0-or-later
"""The usual fitted designs, as `tools/store_designs.py` stored them.

Each is kept as its roots and as the cascade that follows from them, since making that takes SciPy.
"""

import json
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ..support.checks import Array
from .cascade import Stationary

DESIGN_DOPPLER = 0.05  # of every fitted design
ROOTS = Path(__file__).with_name("stored_designs.json")
CASCADES = Path(__file__).with_name("stored_cascades.json")
ARRAYS = ("sections", "state_factor", "state_with_output")


def names() -> Collection[str]:
    """Each is a spectrum's name and an order, as in "jakes 12"."""
    return _designs(ROOTS).keys()


def roots(name: str) -> tuple[Array, Array]:
    """The analog zeros and poles, in Dopplers."""
    zeros, poles = (np.array(_designs(ROOTS)[name][kind]) @ [1, 1j] for kind in ("zeros", "poles"))
    return zeros, poles


def cascade(name: str) -> Stationary:
    entry = _designs(CASCADES)[name]
    kind = complex if entry["is_complex"] else float  # real and imaginary parts alternate
    arrays = {field: np.array(entry[field], float).view(kind) for field in ARRAYS}
    return Stationary(**arrays, memory=entry["memory"])


@cache
def _designs(path: Path) -> Any:
    return json.loads(path.read_text())["designs"]
