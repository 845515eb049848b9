# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a dialog red if its block cannot be made, which is found out by making it."""

import math
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._kernel import MAX_ANTENNAS
from ...design.rivals import MAX_ORDER, Idft
from ...impairing.arrays import Impairments
from ...impairing.settings import IMPAIRMENTS
from ...support import checks
from . import wording
from .arguments import settings_of
from .building import class_named, made
from .editing import block_on_canvas, with_folder
from .files import Values
from .viewing import watched_by

_MOST_IDFT_SAMPLES = 2**26
# Orders that take seconds to design, and the quick ones that stand in for them.
_SLOW_ORDERS = {"fitted_order": (range(2, 21), 12), "ar_order": (range(41, MAX_ORDER + 1), 40)}
# The first word of an error, and the parameter at fault where that has another id.
_AT_FAULT = {
    "k_factors": "path_k_factors",
    "los_doppler_ratios": "path_los_ratios",
    "length": "idft_length",
    "/": "profile_file",
}


def _quick(kind: type, values: Values) -> dict[str, Any]:
    """The settings, without what takes seconds to make."""
    orders = {
        name: quick
        for name, (slow, quick) in _SLOW_ORDERS.items()
        if isinstance(values.get(name), int) and values[name] in slow
    }
    settings = settings_of(kind, {**values, **orders})
    model = settings.get("model")
    if isinstance(model, Idft) and "profile" in settings:
        links = math.prod(settings.get(side, 1) for side in ("n_tx", "n_rx"))
        if model.length * len(settings["profile"]) * links > _MOST_IDFT_SAMPLES:
            return settings  # to be refused, which is quick
    return settings | {"model": None} if isinstance(model, Idft) else settings


def _mark(block: Any, error: Exception) -> None:
    first = re.match(r"\w+|/|", re.sub(r"^profile \S+: ", "", wording.cause(error)).lower())
    word = first[0] if first else ""
    field = block.params.get(_AT_FAULT.get(word, word))
    if (schedule := block.params.get("schedule_file")) and word == "/":
        name = Path(str(schedule.get_evaluated())).name
        field = schedule if name and f"/{name}: " in str(error) else field
    (field if field and field.hide != "all" else block).add_error_message(wording.sentence(error))


def check(name: str, values: Values) -> bool:
    """An assertion: that the block of class `name` can be made from a dialog's `values`."""
    kind, values = class_named(name), with_folder(values)
    if values.get("channel") and (meter := block_on_canvas()):
        watched_by(meter)
    return _can(lambda: made(kind, _quick(kind, values), values))


def check_impairments(values: Values) -> bool:
    """The same for the block `impairments`."""

    def make() -> None:
        checks.integer("antennas", values["antennas"], 1, MAX_ANTENNAS)
        given = {name: values[name] for name in (*IMPAIRMENTS, "samp_rate", "seed", "bandwidth_hz")}
        Impairments(**given, audio=values["type"] == "float")

    return _can(make)


def _can(make: Callable[[], Any]) -> bool:
    """Whether GRC may go on.

    GRC can only quote an assertion that fails. So the cause is put on the field at fault, and the
    result is false only if that cannot be done.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the program gives them when it starts
            make()
    except Exception as error:  # whatever would end the program at its start
        if not (block := block_on_canvas()):
            return False
        if all(each.is_valid() for each in block.params.values()):  # or GRC has told the cause
            _mark(block, error)
    return True
