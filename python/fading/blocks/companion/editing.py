# SPDX-License-Identifier: GPL-3.0-or-later
"""What a dialog asks while it is edited, to show a field or to write its code."""

import ast
import inspect
from pathlib import Path
from typing import Any

from .profiles import Values, profile_of, unless_normalized


def block_on_canvas() -> Any:
    """The block whose dialog GRC is evaluating, which it does not pass on; None outside GRC."""
    frame = inspect.currentframe()
    while frame and not getattr(type(frame.f_locals.get("self")), "is_block", False):
        frame = frame.f_back
    return frame and frame.f_locals["self"]


def with_file_found(values: Values) -> Values:
    """GRC runs a program in its flowgraph's folder, and so a relative name counts from there."""
    name, block = values.get("profile_file"), block_on_canvas()
    if block and name and isinstance(name, str):
        beside = Path(block.parent_flowgraph.grc_file_path or "").parent / name
        if beside.is_file():
            return {**values, "profile_file": beside}
    return values


def uses_delay_spread(values: Values) -> bool:
    """Whether the profile of a dialog's `values` is sound so far, and has normalized delays."""
    try:
        return unless_normalized(with_file_found(values)) is None
    except Exception:  # `check` reports it
        return False


def own_doppler_hz(values: Values) -> float | None:
    """The Doppler that the profile of a dialog's `values` brings; None if none, or it is faulty."""
    try:
        return profile_of(with_file_found(values)).doppler_hz
    except Exception:  # `check` reports it
        return None


def holds_variable(code: str) -> bool:
    """Whether a parameter's `code` has a name in it, other than a module's or a function's."""
    try:
        nodes = list(ast.walk(ast.parse(str(code).strip(), mode="eval")))
    except (SyntaxError, ValueError):
        return False
    others = [each.value for each in nodes if isinstance(each, ast.Attribute)]
    others += [each.func for each in nodes if isinstance(each, ast.Call)]
    return any(isinstance(each, ast.Name) and each not in others for each in nodes)
