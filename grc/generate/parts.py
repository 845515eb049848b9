# SPDX-License-Identifier: GPL-3.0-or-later
"""Parameters and blocks, each with its check and its help beside it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Kind, Life

YES_NO = {"False": "No", "True": "Yes"}
SPECTRA = {
    name: name.upper() if name[-1].isdigit() else name.replace("_", " ").title()
    for name in fading.SPECTRUM_NAMES
}


@dataclass(frozen=True)
class Parameter:
    id: str
    label: str
    dtype: str | Mapping[str, str]
    """A GRC type, or the options of a drop-down with their labels."""
    default: Any
    help: str = ""
    when: str = ""
    """The condition under which it applies; otherwise it is hidden and not checked."""
    on_canvas: bool | str = False
    tab: str = ""
    valid: str = ""
    reason: str = ""
    shown: str = ""
    """A further condition for showing it, which a variable may turn while the program runs."""
    live: bool = True
    """Whether a running block follows a variable in it."""
    label_code: str = ""
    """An expression for a label that changes."""
    suggestions: Mapping[str, str] = field(default_factory=dict)
    """Values, with their labels, that a field for typing also offers."""

    def definition(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"id": self.id, "label": self.label}
        if self.label_code:
            entry["label"] = f"${{ {self.label_code} }}"
        if self.tab:
            entry["category"] = self.tab
        entry["dtype"] = self.dtype if isinstance(self.dtype, str) else "enum"
        if options := self.suggestions if isinstance(self.dtype, str) else self.dtype:
            entry |= {"options": tuple(options), "option_labels": tuple(options.values())}
        entry["default"] = str(self.default)
        if isinstance(self.on_canvas, str):
            hide = f"('none' if {self.on_canvas} else 'part')"
        else:
            hide = "'none'" if self.on_canvas else "'part'"
        if conditions := [f"({each})" for each in (self.when, self.shown) if each]:
            hide = f"{hide} if {' and '.join(conditions)} else 'all'"
        entry["hide"] = hide.strip("'") if hide in ("'none'", "'part'") else f"${{ {hide} }}"
        return entry

    def check(self) -> str:
        """GRC quotes a failed assertion whole, so the reason leads it."""
        condition = f"{self.valid} if {self.when} else True" if self.when else self.valid
        return f"${{ '{self.label}: {self.reason}' and ({condition}) }}"


def ranged(id: str, label: str, default: float, low: float, high: float, **more: Any) -> Parameter:
    dtype = more.pop("dtype", "real")
    reason = f"must be from {low:g} to {high:g}"
    return Parameter(
        id, label, dtype, default, valid=f"{low:g} <= {id} <= {high:g}", reason=reason, **more
    )


def declared(name: str, default: Any, **more: Any) -> Parameter:
    """The parameter for a row of the table of settings."""
    row = SETTINGS[name]
    label = f"{row.label} ({row.unit})" if row.unit else row.label
    usual = {Kind.FLAG: YES_NO, Kind.WHOLE: "int"}.get(row.kind, "real")
    dtype = more.pop("dtype", "raw" if default is None else usual)
    return Parameter(name, label, dtype, default, row.help, live=row.life is not Life.FIXED, **more)


def asking_unit(parameter: Parameter) -> Parameter:
    """With a label that stresses the unit, if the number seems to be in another."""
    name, unit = parameter.label.removesuffix(")").split(" (")
    code = f"fading.companion.unit_label(globals(), '{parameter.id}', '{name}', '{unit}')"
    return replace(parameter, label_code=code)


# A dialog is 600 pixels wide, which fits three tabs beside GRC's own General, Advanced and
# Documentation. It is 500 high, so General holds only what most users set.
ARRAYS_TAB, LEVEL_TAB, MODEL_TAB, ADVANCED_TAB = "Arrays", "Level, Time", "Model", "Advanced"
SAMP_RATE = declared("samp_rate", "samp_rate", on_canvas=True)


def port(label: str, dtype: str, **more: Any) -> dict[str, Any]:
    return {"label": label, "domain": "stream", "dtype": dtype, **more}


def message_port(name: str) -> dict[str, Any]:
    return {"id": name, "domain": "message", "optional": True}


@dataclass(frozen=True)
class Block:
    name: str
    label: str
    summary: str
    ports_help: str
    parameters: Sequence[Parameter]
    arguments: Sequence[str]
    callbacks: Sequence[str]
    inputs: Sequence[Mapping[str, Any]]
    outputs: Sequence[Mapping[str, Any]]
    afterwards: Sequence[str] = field(default_factory=list)
    flags: Sequence[str] = ()
    maker: str = ""
    """What takes the `arguments`, if not the class of the block's name."""

    @property
    def id(self) -> str:
        return f"fading_{self.name}"

    def definition(self) -> dict[str, Any]:
        body = [f"    {line}" for line in self.arguments]
        # A Hier Block (QT GUI) derives from Qt.QWidget, and leaves the import to its widgets.
        imports = ["from PyQt5 import Qt"] * ("need_qt_gui" in self.flags)
        fitting = ["${ fading.companion.fit_dialog() }"] * ("\n" in self.label)
        return {
            "id": self.id,
            "label": self.label,
            "category": "[Fading]",
            "flags": ("python", *self.flags),
            "parameters": [each.definition() for each in self.parameters],
            "inputs": list(self.inputs),
            "outputs": list(self.outputs),
            "asserts": [*fitting, *(each.check() for each in self.parameters if each.valid)],
            "templates": {
                "imports": "\n".join([*imports, "from gnuradio import fading"]),
                "make": "\n".join(
                    [f"fading.{self.maker or self.name}(", *body, ")", *self.afterwards]
                ),
                "callbacks": list(self.callbacks),
            },
            "documentation": self._documentation(),
            "file_format": 1,
        }

    def _documentation(self) -> str:
        entries = [f"{each.label}: {each.help}" for each in self.parameters if each.help]
        paragraphs = [self.summary, *self.ports_help.split("\n"), *entries]
        return "\n\n".join(paragraphs)
