# SPDX-License-Identifier: GPL-3.0-or-later
"""Doppler from motion."""

from ..support import checks

LIGHT_SPEED_KMH = 299_792_458 * 3.6


def doppler_from_speed(speed_kmh: float, carrier_hz: float) -> float:
    """The maximum Doppler shift in Hz: speed / wavelength.

    Args:
        speed_kmh: The speed in km/h.
        carrier_hz: The carrier frequency in Hz.
    """
    speed_kmh = checks.real("speed_kmh", speed_kmh, 0, LIGHT_SPEED_KMH)
    return speed_kmh * checks.real("carrier_hz", carrier_hz, 1, 1e15) / LIGHT_SPEED_KMH
