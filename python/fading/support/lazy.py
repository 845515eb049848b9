# SPDX-License-Identifier: GPL-3.0-or-later
"""Importing a package's modules when they are first named."""

import importlib
from collections.abc import Callable
from types import ModuleType


def submodules(package: str) -> Callable[[str], ModuleType]:
    """A `__getattr__` for `package`, by which `package.module` needs no import of its own."""

    def submodule(name: str) -> ModuleType:
        full_name = f"{package}.{name}"
        try:
            if name.isidentifier() and not name.startswith("__"):  # __main__ would run
                return importlib.import_module(full_name)
        except ModuleNotFoundError as error:
            if error.name != full_name:
                raise
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return submodule
