# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate and the carrier that recorders put in a file's name."""

import re
from dataclasses import dataclass

_EXPONENTS = {"": 0, "k": 3, "m": 6, "g": 9}
_NUMBER = r"(?<![a-z\d.])(\d+(?:\.\d+)?)"
# 1_92Msps may be 1.92, or the first take at 92; 1,024k may be either mark.
_SPLIT_NUMBER = re.compile(r"(?<![a-z\d.])\d{1,4}[-_,]\d+(?=[kmg]|sps)")
_GQRX = re.compile(r"_\d{6,8}_\d{6}_(\d+)_(\d+)_fc(?![a-z])")
# SDR#'s, which HDSDR, SDR++ and airspy_rx follow. Their demodulated audio ends in _AF.
_SDR_SHARP = re.compile(r"_(\d+)(k?)hz_(?:iq|rf)(?![a-z])|^baseband_(\d+)hz_")
_RTL_433 = re.compile(r"g\d{3,}_")
_CARRIER = re.compile(_NUMBER + r"(?:(m)|([kmg])hz)(?![a-z\d])")
_RATE = re.compile(_NUMBER + r"(?:(k)|([kmg]?)sps)(?![a-z\d])")


@dataclass(frozen=True)
class Told:
    """A value, and by how much the name may have rounded it."""

    value: float
    slack: float = 0

    def agrees(self, other: float) -> bool:
        return abs(other - self.value) <= max(self.slack, 5e-6 * self.value)  # six digits


def told_by(name: str) -> tuple[Told | None, Told | None]:
    """The sample rate and the carrier."""
    name = name.lower()
    if found := _GQRX.search(name):
        return _told(found[2]), _told(found[1])
    if found := _SDR_SHARP.search(name):
        return None, _told(found[1] or found[3], found[2] or "", 1e3 if found[2] else 1)
    name = _SPLIT_NUMBER.sub("_", name)
    rate, carrier = (_only(pattern, name) for pattern in (_RATE, _CARRIER))
    # Alone, 2M or 100k could be anything: a bandwidth, a tone, a number of samples.
    if _RTL_433.match(name) or (rate and carrier and carrier.value > max(1e6, rate.value)):
        return rate, carrier
    return rate if re.search(r"\d[kmg]?sps", name) else None, None


def _only(pattern: re.Pattern[str], name: str) -> Told | None:
    found = {_told(digits, one or other) for digits, one, other in pattern.findall(name)}
    return found.pop() if len(found) == 1 else None


def _told(digits: str, prefix: str = "", slack: float = 0) -> Told | None:
    value = float(f"{digits}e{_EXPONENTS[prefix]}")
    return Told(value, slack) if 0 < value < 1e12 else None
