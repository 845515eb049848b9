# SPDX-License-Identifier: GPL-3.0-or-later
"""What a dialog asks while it is edited, to show a field or to write its code."""

import ast
import inspect
from pathlib import Path
from typing import Any

from .files import Values
from .profiles import profile_of, unless_normalized
from .slips import likelier_unit


def block_on_canvas() -> Any:
    """The block whose dialog GRC is evaluating, which it does not pass on; None outside GRC."""
    frame = inspect.currentframe()
    while frame and not getattr(type(frame.f_locals.get("self")), "is_block", False):
        frame = frame.f_back
    return frame and frame.f_locals["self"]


def _saved_as(block: Any) -> Path:
    return Path(block.parent_flowgraph.grc_file_path or "untitled.grc").absolute()


def with_folder(values: Values) -> Values:
    """A dialog's `values`, with the folder from which its file names count."""
    block = block_on_canvas()
    return {**values, "folder": _saved_as(block).parent} if block else values


def flowgraph_file(parameter: Any) -> str:
    """The file of the flowgraph being generated, given any `parameter` of a template."""
    return str(_saved_as(parameter._param.parent_block))


def fit_dialog() -> bool:
    """An assertion that always holds, and does for a dialog what a definition cannot say."""
    if block := block_on_canvas():
        # A label's second line is for GRC's search; a window's title cannot show a line break.
        block.label = block.label.partition("\n")[0]
        block.params["id"].category = "Advanced"  # the canvas shows it, and the first tab is full
    return True


def unit_label(values: Values, parameter: str, name: str, unit: str) -> str:
    """The label of a `parameter` called `name`; it stresses a unit that seems mistaken."""
    other = likelier_unit(values, parameter)
    return f"{name} ({unit}, not {other}!)" if other else f"{name} ({unit})"


def seed_label() -> str:
    """The label of Seed, which tells if another block on the canvas draws the same numbers."""

    def draws(block: Any) -> list[str]:  # as typed: GRC may not have evaluated the others yet
        texts = [block.params[key].get_value() for key in ("seed", "model") if key in block.params]
        return [block.key, *(str(each).strip() for each in texts)]

    own = block_on_canvas()
    if not own or draws(own)[1] in ("None", ""):
        return "Seed"
    others = own.parent_flowgraph.iter_enabled_blocks()
    is_shared = any(each is not own and draws(each) == draws(own) for each in others)
    return "Seed (not unique!)" if is_shared else "Seed"


def uses_delay_spread(values: Values) -> bool:
    """Whether the profile of a dialog's `values` is sound so far, and has normalized delays."""
    try:
        return unless_normalized(with_folder(values)) is None
    except Exception:  # `check` reports it
        return False


def own_doppler_hz(values: Values) -> float | None:
    """The Doppler that the profile of a dialog's `values` brings; None if none, or it is faulty."""
    try:
        return profile_of(with_folder(values)).doppler_hz
    except Exception:  # `check` reports it
        return None


def brings_doppler(values: Values) -> bool:
    """Whether that profile has a Doppler of its own, or one for each of its paths."""
    try:
        return not profile_of(with_folder(values)).needs_doppler()
    except Exception:  # `check` reports it
        return False


def holds_variable(code: str) -> bool:
    """Whether a parameter's `code` has a name in it, other than a module's or a function's."""
    try:
        nodes = list(ast.walk(ast.parse(str(code).strip(), mode="eval")))
    except (SyntaxError, ValueError):
        return False
    others = [each.value for each in nodes if isinstance(each, ast.Attribute)]
    others += [each.func for each in nodes if isinstance(each, ast.Call)]
    return any(isinstance(each, ast.Name) and each not in others for each in nodes)
