# SPDX-License-Identifier: GPL-3.0-or-later
"""Parameters and blocks, each with its check and its help beside it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Kind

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
    attributes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Of a drop-down: a word for each option, which conditions read as `id.attribute`."""

    def definition(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"id": self.id, "label": self.label}
        if self.tab:
            entry["category"] = self.tab
        if isinstance(self.dtype, str):
            entry["dtype"] = self.dtype
        else:
            entry |= {
                "dtype": "enum",
                "options": tuple(self.dtype),
                "option_labels": tuple(self.dtype.values()),
            }
        if self.attributes:
            entry["option_attributes"] = {key: tuple(each) for key, each in self.attributes.items()}
        entry["default"] = str(self.default)
        if isinstance(self.on_canvas, str):
            hide = f"('none' if {self.on_canvas} else 'part')"
        else:
            hide = "'none'" if self.on_canvas else "'part'"
        if self.when:
            hide = f"{hide} if {self.when} else 'all'"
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
    if row.kind is Kind.FLAG:
        return Parameter(name, label, more.pop("dtype", YES_NO), default, row.help, **more)
    low, high = (
        f"{each:.12g}" if each < math.inf else "float('inf')" for each in (row.low, row.high)
    )
    if row.of_rate:
        valid = f"{low} * samp_rate <= {name} <= {high} * samp_rate"
        reason = f"must be from {'minus half' if row.low else 0} to half the sample rate"
    else:
        valid, reason = f"{low} <= {name} <= {high}", f"must be from {row.low:g} to {row.high:g}"
    dtype = "int" if row.kind is Kind.WHOLE else "real"
    if default is None:
        dtype, valid, reason = "raw", f"{name} is None or {valid}", f"{reason}, or None"
    more = {"valid": valid, "reason": reason} | more
    return Parameter(name, label, dtype, default, row.help, **more)


SAMP_RATE = Parameter(
    "samp_rate",
    "Sample Rate (Hz)",
    "real",
    "samp_rate",
    on_canvas=True,
    valid="0 < samp_rate <= 1e15",
    reason="must be above 0",
)


def doppler(help: str, when: str = "") -> Parameter:
    return Parameter(
        "doppler_hz",
        "Doppler (Hz)",
        "real",
        70,
        help,
        when,
        on_canvas=True,
        valid="0 <= doppler_hz <= samp_rate / 2",
        reason="must be from 0 to half the sample rate",
    )


def port(label: str, dtype: str, **more: Any) -> dict[str, Any]:
    return {"label": label, "domain": "stream", "dtype": dtype, **more}


def message_port(name: str) -> dict[str, Any]:
    return {"id": name, "domain": "message", "optional": True}


def only(condition: str, lines: str, otherwise: str = "") -> str:
    """Template lines that count under a condition."""
    other = f"% else:\n{otherwise}\n" if otherwise else ""
    return f"% if {condition}:\n{lines}\n{other}% endif"


def callback(**values: str) -> str:
    """The keys are quoted because GRC would take a bare `samp_rate=` for the variable."""
    entries = ", ".join(f"'{name}': {value or '${' + name + '}'}" for name, value in values.items())
    return f"try_configure(**{{{entries}}})"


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

    @property
    def id(self) -> str:
        return f"fading_{self.name}"

    def definition(self) -> dict[str, Any]:
        lines = "\n".join(self.arguments).split("\n")
        body = [line if line.startswith("%") else f"    {line}" for line in lines]
        return {
            "id": self.id,
            "label": self.label,
            "category": "[Fading]",
            "flags": ("python",),
            "parameters": [each.definition() for each in self.parameters],
            "inputs": list(self.inputs),
            "outputs": list(self.outputs),
            "asserts": [each.check() for each in self.parameters if each.valid],
            "templates": {
                "imports": "from gnuradio import fading",
                "make": "\n".join([f"fading.{self.name}(", *body, ")", *self.afterwards]),
                "callbacks": list(self.callbacks),
            },
            "documentation": self._documentation(),
            "file_format": 1,
        }

    def _documentation(self) -> str:
        entries = [f"{each.label}: {each.help}" for each in self.parameters if each.help]
        paragraphs = [self.summary, *self.ports_help.split("\n"), *entries]
        return "\n\n".join(paragraphs)
