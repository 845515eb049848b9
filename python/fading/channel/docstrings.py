# SPDX-License-Identifier: GPL-3.0-or-later
"""Docstrings that take their arguments' help from the table of settings."""

import inspect
import textwrap
from typing import Any, TypeVar

from .settings import SETTINGS

Documented = TypeVar("Documented")


def _entry(name: str) -> str:
    if name not in SETTINGS:
        return "    **also: Other settings, to change along with this one."
    unit = f" ({SETTINGS[name].unit})" if SETTINGS[name].unit else ""
    text = f"{name}{unit}: {SETTINGS[name].help}"
    return textwrap.fill(text, 88, initial_indent=" " * 4, subsequent_indent=" " * 8)


def with_arguments(target: Documented) -> Documented:
    """Appends the arguments of a channel's class or method to its docstring."""
    thing: Any = target
    parameters = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing).parameters
    entries = "\n".join(_entry(name) for name in parameters if name != "self")
    thing.__doc__ = f"{inspect.cleandoc(thing.__doc__ or '')}\n\nArgs:\n{entries}"
    return target
