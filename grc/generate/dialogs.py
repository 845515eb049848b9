# SPDX-License-Identifier: GPL-3.0-or-later
"""Blocks whose dialog goes whole to `fading.companion`, which checks, builds and moves them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .parts import YES_NO, Block, Parameter

_IMPORT = "<% from gnuradio import fading %>"
_FLOWGRAPH = "${repr(fading.companion.flowgraph_file(id))}"
_FOLDER = f"fading.companion.flowgraph_folder(__file__, {_FLOWGRAPH})"


def asking(function: str) -> str:
    """An expression, for conditions and labels, that hands a function all the parameters."""
    return f"fading.companion.{function}(globals())"


def _when(condition: str, line: str, end: str = "") -> str:
    """A line of a template, where the parameters are not global but Mako's keywords."""
    if not condition:
        return line
    return f"% if {condition.replace('globals()', 'context.kwargs')}:\n{line}{end}\n% endif"


def _code(parameter: Parameter) -> str:
    name = parameter.id
    if parameter.dtype == YES_NO or parameter.dtype in ("real", "int"):
        return f"${{{name}}}"
    if not isinstance(parameter.dtype, str):
        return f"'${{{name}}}'"
    # A tuple need not bring its brackets, and an empty field means None.
    return f"${{'(%s)' % {name} if ',' in {name} else {name} or None}}"


def _varies(parameter: Parameter) -> str:
    """The condition under which it applies, and a variable may be in it."""
    holds = f"fading.companion.holds_variable({parameter.id})"
    return f"({parameter.when}) and {holds}" if parameter.when else holds


@dataclass(frozen=True)
class DialogBlock(Block):
    """It writes its own `arguments` and `callbacks`."""

    delays_from: Sequence[str] = ()
    """The parameters that decide the paths' delays."""
    names_files: str = ""
    """The condition under which a parameter may name a file."""

    def definition(self) -> dict[str, Any]:
        plain = super().definition()
        check = f"fading.companion.check('{self.name}', globals())"
        return plain | {
            "asserts": [*plain["asserts"], f"${{ {check} }}"],
            "templates": plain["templates"]
            | {"make": self._make(), "callbacks": self._callbacks()},
        }

    def _make(self) -> str:
        # The keys are quoted, because GRC takes a bare word for the block that has it as its id.
        lines = [
            _when(each.when, f"    '{each.id}': {_code(each)},")
            for each in self.parameters
            if each.dtype != "gui_hint"
        ]
        if self.names_files:
            lines += [_when(self.names_files, f"    'folder': {_FOLDER},")]
        moving = [f"({_varies(each)})" for each in self.parameters if each.id in self.delays_from]
        last = "})"
        if moving:
            last = _when(" or ".join(moving), "}, delays_vary=True)\n% else:\n})")
        first = f"{_IMPORT}fading.companion.build('{self.name}', {{"
        return "\n".join([first, *lines, last, *self.afterwards])

    def _callbacks(self) -> list[str]:
        live = [each for each in self.parameters if each.live and isinstance(each.dtype, str)]
        notes = [
            _when(
                _varies(each),
                f"self.${{id}}.dialog.note('{each.id}', lambda: {_code(each)})",
                "\\",
            )
            for each in live
        ]
        mentions = [_when(_varies(each), f"{_code(each)}, ", "\\") for each in live]
        last = "\n".join(["self.${id}.dialog.apply(lambda: [\\", *mentions, "])"])
        return [f"{_IMPORT}\\\n{each}" for each in [*notes, last]]
