# SPDX-License-Identifier: GPL-3.0-or-later
"""A recording's rate and carrier: by its header, else by the flags, else by its name."""

import math
from dataclasses import replace
from pathlib import Path

from .header import Header
from .names import Told, told_by

_TOLERANCE = 1e-7


def tuned(
    name: str, header: Header, samp_rate: float | None, carrier_hz: float | None, notes: list[str]
) -> Header:
    """A flag that contradicts the header is an error. A name is only a hint, so it gets a note."""
    named_rate, named_carrier = told_by(Path(name).name)
    if header.is_audio:  # it has been demodulated, whatever it was cut from
        named_carrier = None
    carriers_hz = [each for _, each in header.carriers_hz()] or [header.carrier_hz or 0]
    if header.carrier_hz and header.carrier_wraps_hz:
        carriers_hz = [_unwrapped(name, header, carrier_hz, named_carrier, notes)]

    def settled(
        flag: str, unit: str, held: list[float], given: float | None, named: Told | None
    ) -> float | None:
        for each in filter(None, held):
            if given is not None and not math.isclose(given, each, rel_tol=_TOLERANCE):
                raise ValueError(
                    f"{flag} {given:.12g} contradicts {name}, which is at {each:.12g} {unit}"
                )
        value = held[0] or given
        if named and value is None:
            notes.append(f"taking {flag} {named.value:.12g} from the name of {name}")
            return named.value
        if named and value is not None and not named.agrees(value):
            notes.append(
                f"taking {value:.12g} {unit}, as {'its header' if held[0] else flag} says, "
                f"though the name of {name} says {named.value:.12g} {unit}"
            )
        return value

    return replace(
        header,
        samp_rate=settled("--samp-rate", "S/s", [header.samp_rate or 0], samp_rate, named_rate),
        carrier_hz=settled("--carrier-hz", "Hz", carriers_hz, carrier_hz, named_carrier),
    )


def _unwrapped(
    name: str, header: Header, given: float | None, named: Told | None, notes: list[str]
) -> float:
    """The header keeps only the carrier's low bits; a flag or the name can tell the rest."""
    held, wrap = header.carrier_hz or 0, header.carrier_wraps_hz or math.inf
    told = named if given is None else Told(given)
    if not told:
        notes.append(
            f"{name} gives a carrier of {held:.12g} Hz, but cannot hold one above "
            f"{wrap / 1e9:.3g} GHz; for that, give --carrier-hz"
        )
    elif held < told.value < math.inf:
        whole = held + wrap * round((told.value - held) / wrap)
        return whole if told.agrees(whole) else held
    return held
