# SPDX-License-Identifier: GPL-3.0-or-later
"""What can be asked of a radio: each row is a flag, and a key under a node's `device`."""

import argparse
import difflib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from ...channel.schedules import naming
from ...support import checks
from ...support.checks import as_flag
from ..streams import Side

USUAL_DELAY_S = 0.05


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be text, got {value!r}")
    return value


class _Row(NamedTuple):
    type: type
    check: Callable[[str, Any], Any]
    help: str
    default: Any = None
    per_antenna: bool = False


def _real(low: float, high: float, text: str, **more: Any) -> _Row:
    return _Row(float, partial(checks.real, low=low, high=high), text, **more)


_EACH_WAY = {
    "freq_hz": _real(1, 1e15, "the carrier", per_antenna=True),
    "gain_db": _real(-200, 200, "the radio's own gain", per_antenna=True),
    "antenna": _Row(str, _text, "the connector, as the driver names it", per_antenna=True),
    "channel": _Row(
        int,
        partial(checks.integer, low=0, high=63),
        "the radio's channel, from 0",
        per_antenna=True,
    ),
    "bandwidth_hz": _real(1, 1e12, "the analogue filter; by default the narrowest that suits"),
    "lo_offset_hz": _real(-1e10, 1e10, "tunes the LO this far from the carrier", default=0.0),
    "stream_args": _Row(str, _text, "for the driver, as KEY=VALUE,KEY=VALUE", ""),
}
_SHARED = {
    "tx_delay_s": _real(
        1e-4,
        10,
        f"from a radio's receiver to this transmitter; by default {USUAL_DELAY_S}, or more for "
        "radios with long buffers",
    ),
    "tx_length_tag": _Row(str, _text, "the tag that gives a burst's length", "packet_len"),
    "clock_source": _Row(str, _text, "the frequency reference, such as external"),
    "time_source": _Row(str, _text, "the time reference, such as external"),
    "radio_timeout_s": _real(0.1, 600, "a radio silent for this long has failed", default=1.0),
}
_ROWS = {f"{way}_{name}": row for way in ("rx", "tx") for name, row in _EACH_WAY.items()} | _SHARED


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("radios")
    for key, row in _ROWS.items():
        usual = f"; default {row.default}" if row.default else ""
        unit = key.rpartition("_")[2].upper()
        group.add_argument(as_flag(key), type=row.type, metavar=unit, help=row.help + usual)


def settings_from(arguments: argparse.Namespace) -> dict[str, Any]:
    return {key: value for key in _ROWS if (value := getattr(arguments, key)) is not None}


@dataclass(frozen=True)
class Port:
    """One antenna of a node, one way, and all that was asked of it."""

    node: str
    index: int
    place: str | None
    hears: tuple[str, ...]
    description: str
    way: str
    samp_rate: float
    channel: int
    freq_hz: float
    gain_db: float | None
    antenna: str | None
    bandwidth_hz: float | None
    lo_offset_hz: float
    stream_args: str
    tx_delay_s: float | None
    tx_length_tag: str
    clock_source: str | None
    time_source: str | None
    radio_timeout_s: float

    @property
    def key(self) -> str:
        return f"{self.node}.{self.way}.{self.index}"

    @property
    def title(self) -> str:
        role = "receiver" if self.way == "rx" else "transmitter"
        return f"{role} {self.description} channel {self.channel}"

    def spell(self, name: str) -> str:
        """A setting as this user writes it."""
        key = f"{self.way}_{name}" if name in _EACH_WAY else name
        return f"{key} of {self.node}" if self.place else as_flag(key)


def _spell(side: Side, key: str) -> str:
    return key if side.place else as_flag(key)


def _values(side: Side, key: str) -> list[Any]:
    """One for each antenna."""
    row, name, count = _ROWS[key], _spell(side, key), len(side.descriptions)
    if (given := side.device.get(key)) is None:
        return [row.default] * count
    if not (row.per_antenna and isinstance(given, list | tuple)):
        return [row.check(name, given)] * count
    if len(given) != count:
        raise ValueError(f"{name} must have one value for each of {count} antennas, got {given}")
    return [row.check(name, each) for each in given]


def ports_of(side: Side) -> list[Port]:
    with naming(side.place):
        return _ports_of(side)


def _ports_of(side: Side) -> list[Port]:
    for key in side.device:
        if key not in _ROWS:
            nearest = difflib.get_close_matches(str(key), _ROWS, n=1, cutoff=0)[0]
            raise ValueError(f"unknown key {key!r} under device; the nearest is {nearest}")
    way = "rx" if side.is_input else "tx"
    keys = {name: f"{way}_{name}" for name in _EACH_WAY} | {key: key for key in _SHARED}
    values = {name: _values(side, key) for name, key in keys.items()}
    if None in values["freq_hz"] and side.is_input:
        raise ValueError(f"to receive from a device, give {_spell(side, 'rx_freq_hz')}")
    if None in values["freq_hz"] + values["gain_db"] and not side.is_input:
        both = f"{_spell(side, 'tx_freq_hz')} and {_spell(side, 'tx_gain_db')}"
        raise ValueError(f"to transmit on a device, give both {both}")
    ports = []
    for index, description in enumerate(side.descriptions):
        own = {name: each[index] for name, each in values.items()}
        if own["channel"] is None:
            own["channel"] = list(side.descriptions[:index]).count(description)
        who = (side.node, index, side.place, tuple(side.hears), description)
        ports.append(Port(*who, way=way, samp_rate=side.samp_rate, **own))
    return ports
