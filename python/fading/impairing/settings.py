# SPDX-License-Identifier: GPL-3.0-or-later
"""Each impairment's meaning, from which its docstring, its flag and its GRC field are made."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Impairment:
    label: str
    unit: str
    help: str


IMPAIRMENTS = {
    "clock_offset_ppm": Impairment(
        "Clock Offset",
        "ppm",
        "How fast the receiver's clock runs, up to 1000 either way. A fast clock gives more "
        "samples.",
    ),
    "carrier_hz": Impairment(
        "Carrier",
        "Hz",
        "If given, the same crystal shifts the signal: down by the clock offset times the carrier.",
    ),
    "phase_noise": Impairment(
        "Phase Noise",
        "",
        "Points of a data sheet: pairs of an offset in Hz and a single-sideband level in dBc/Hz. "
        "The level is straight over log frequency between them, and flat beyond them.",
    ),
    "impulses_per_s": Impairment(
        "Impulse Rate", "1/s", "The mean rate of bursts of noise, which come at random times."
    ),
    "impulse_s": Impairment("Impulse Length", "s", "The length of each; one sample by default."),
    "impulse_db": Impairment(
        "Impulse Power",
        "dB",
        "The noise power while one lasts, against a unit-power signal.",
    ),
}
LIVE = tuple(name for name in IMPAIRMENTS if name != "phase_noise")
OF_IMPULSES = ("impulses_per_s", "impulse_s", "impulse_db")
