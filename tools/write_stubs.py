# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the type stubs of the compiled modules from the signatures that pybind11 records."""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

from gnuradio.fading import _blocks, _emulator, _kernel

FOLDER = Path(__file__).parent.parent / "python" / "fading"
_HEAD = """# Written by tools/write_stubs.py; change the bindings, then run `./run format`.
from typing import Any

import numpy
from numpy.typing import NDArray
"""
_IMPORTS = {
    _kernel: "",
    _blocks: "from gnuradio import gr\n\nfrom . import _kernel\n",
    _emulator: "\nfrom . import _kernel\n",
}
_SPELLINGS = {  # each release of pybind11 spells some of these its own way
    r"(gnuradio\.fading\.)": "",
    r"\b(List|Dict|Tuple)\[": lambda found: found[0].lower(),
    r"Annotated\[(list\[\w+\]), FixedSize\(\d+\)\]": r"\1",
    r"(complex|float)\[\d+\]": r"\1",
    r"numpy\.ndarray\[": "NDArray[",
    r"Optional\[((?:[^][]|\[(?:[^][]|\[[^][]*\])*\])*)\]": r"\1 | None",
    r"\bobject\b|pmt\.pmt_python\.pmt_base": "Any",
}


def _signature(function: Any, module: ModuleType) -> tuple[list[str], str]:
    text = function.__doc__.splitlines()[0]
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text)  # type: ignore[call-overload]
    text = text.replace(module.__name__.rpartition(".")[2] + ".", "")
    arguments, result = text[text.index("(") + 1 :].rsplit(") -> ", 1)
    parts = re.split(r", (?=\w+: )", arguments) if arguments else []
    return ["self" if each.startswith("self: ") else each for each in parts], result


def _function(name: str, function: Any, module: ModuleType) -> str:
    arguments, result = _signature(function, module)
    return f"def {name}({', '.join(arguments)}) -> {result}: ..."


def _members(kind: type, module: ModuleType) -> Iterator[str]:
    for name, member in sorted(vars(kind).items()):
        if isinstance(member, property):
            result = _signature(member.fget, module)[1]
            if member.fset:
                yield f"{name}: {result}"
            else:
                yield from ("@property", f"def {name}(self) -> {result}: ...")
        elif re.match(rf"{name}\(self: ", getattr(member, "__doc__", None) or ""):
            yield from [] if "conduit" in name else [_function(name, member, module)]


def _bases(kind: type, module: ModuleType) -> str:
    names = [
        each.__name__ if each.__module__ == module.__name__ else f"gr.{each.__name__}"
        for each in kind.__bases__
        if each.__name__ != "pybind11_object"
    ]
    return f"({', '.join(names)})" if names else ""


def stub(module: ModuleType) -> str:
    lines = [_HEAD + _IMPORTS[module]]
    for name, value in sorted(vars(module).items()):
        if inspect.isclass(value):
            lines.append(f"class {name}{_bases(value, module)}:")
            lines += [f"    {line}" for line in [*_members(value, module)] or ["..."]]
        elif inspect.isbuiltin(value):
            lines.append(_function(name, value, module))
        elif not name.startswith("_"):
            lines.append(f"{name}: {type(value).__name__}")
    return "\n".join(lines) + "\n"


def stubs() -> dict[Path, str]:
    return {FOLDER / f"{m.__name__.rpartition('.')[2]}.pyi": stub(m) for m in _IMPORTS}


if __name__ == "__main__":
    for path, text in stubs().items():
        path.write_text(text)
