# SPDX-License-Identifier: GPL-3.0-or-later
"""What is valid but seldom meant: a number in the wrong unit, and a copy that kept its seed."""

import inspect
import warnings
import weakref
from numbers import Real
from typing import Any

import numpy as np
from gnuradio import gr

from .files import Values

_LOWEST_CARRIER_HZ = 1e5
_WIDEST_DELAYS_S = 0.1  # HF paths lie within some tens of milliseconds
_WIDEST_SPREAD_S = 0.01
_SEEDS_TAKEN: "weakref.WeakKeyDictionary[Any, list[Any]]" = weakref.WeakKeyDictionary()


def likelier_unit(values: Values, parameter: str) -> str:
    """The unit in which a parameter was probably typed; empty if its own is believable."""
    value = values.get(parameter)
    if parameter == "delays_s":
        try:
            is_odd = values["delay_unit"] == "s" and np.ptp(values[parameter]) > _WIDEST_DELAYS_S
        except (KeyError, TypeError, ValueError):  # it does not apply, or the check reports it
            return ""
        return "\N{MICRO SIGN}s" if is_odd else ""
    if not isinstance(value, Real):
        return ""
    if parameter == "delay_spread_s":
        return "ns" if float(value) > _WIDEST_SPREAD_S else ""
    if not 0 < float(value) < _LOWEST_CARRIER_HZ:
        return ""
    return "GHz" if float(value) < 100 else "MHz"


def ask_about_units(values: Values) -> None:
    """Warn of each number among a program's `values` that seems to be in another unit."""
    fields = {
        "carrier_hz": "Carrier is {} Hz",
        "profile_carrier_hz": "Carrier of the File is {} Hz",
        "delay_spread_s": "Delay Spread is {} s",
        "delays_s": "Delays are {} s",
    }
    for parameter, text in fields.items():
        if unit := likelier_unit(values, parameter):
            warnings.warn(f"{text.format(values[parameter])}. Did you mean {unit}?", stacklevel=3)


def _flowgraph_being_built() -> Any:
    """The outermost, so that two copies of a hier block count as parts of one program."""
    found, frame = None, inspect.currentframe()
    while frame:
        if frame.f_code.co_name == "__init__":
            owner = frame.f_locals.get("self")
            found = owner if isinstance(owner, gr.top_block | gr.hier_block2) else found
        frame = frame.f_back
    return found


def warn_of_shared_seed(kind: type, seed: Any, model: Any = None) -> None:
    """Warn if this program has built a block of the same `kind`, `seed` and `model` before."""
    flowgraph = _flowgraph_being_built()
    if flowgraph is None or not isinstance(seed, int | np.integer):
        return
    taken = _SEEDS_TAKEN.setdefault(flowgraph, [])
    if (kind, seed, model) in taken:
        warnings.warn(
            f"two {kind.__name__} blocks have Seed {seed}, so they draw the same fading or noise. "
            "Give each its own seed; in a hier block, make the seed a parameter.",
            stacklevel=3,
        )
    taken.append((kind, seed, model))
