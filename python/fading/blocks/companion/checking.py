# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns a dialog red if its block cannot be made, which is found out by making it."""

import inspect
import math
import re
import warnings
from typing import Any

from ...design.fitted import FittedArma
from ...design.rivals import Idft
from . import wording
from .arguments import settings_of
from .building import class_named, made
from .profiles import Values

_MOST_IDFT_SAMPLES = 2**26
# The first word of an error, and the parameter at fault where that has another id.
_AT_FAULT = {
    "k_factors": "path_k_factors",
    "los_doppler_ratios": "path_los_ratios",
    "length": "idft_length",
    "/": "profile_file",
}


def _quick(settings: dict[str, Any]) -> dict[str, Any]:
    """Without what takes seconds to make. A model has checked its own arguments by now."""
    model = settings.get("model")
    if isinstance(model, Idft) and "profile" in settings:
        links = math.prod(settings.get(side, 1) for side in ("n_tx", "n_rx"))
        if model.length * len(settings["profile"]) * links > _MOST_IDFT_SAMPLES:
            return settings  # to be refused, which is quick
    return settings | {"model": None} if isinstance(model, FittedArma | Idft) else settings


def block_on_canvas() -> Any:
    """The one whose assertions are being evaluated; None if GRC is not the caller."""
    frame = inspect.currentframe()
    while frame and not getattr(frame.f_locals.get("self"), "is_block", False):
        frame = frame.f_back
    return frame and frame.f_locals["self"]


def _mark(block: Any, error: Exception) -> None:
    first = re.match(r"\w+|/|", re.sub(r"^profile \S+: ", "", wording.cause(error)).lower())
    word = first[0] if first else ""
    field = block.params.get(_AT_FAULT.get(word, word))
    (field if field and field.hide != "all" else block).add_error_message(wording.sentence(error))


def check(name: str, values: Values) -> bool:
    """An assertion: that the block of class `name` can be made from a dialog's `values`.

    GRC can only quote an assertion that fails. So the cause is put on the field at fault, and the
    result is false only if that cannot be done.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the program gives them when it starts
            kind = class_named(name)
            made(kind, _quick(settings_of(kind, values)), values.get("schedule"))
    except Exception as error:  # whatever would end the program at its start
        if not (block := block_on_canvas()):
            return False
        _mark(block, error)
    return True
