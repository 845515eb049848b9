# SPDX-License-Identifier: GPL-3.0-or-later
"""The delay that each antenna of a transmitter is to hold, given what the radios' buffers take."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..drivers.known import TxBuffers
from ..settings import USUAL_DELAY_S, Port


class Delays(NamedTuple):
    """In samples."""

    whole: list[int]
    """For each antenna: from the receiver's antenna to this one."""
    shifts: list[int]
    """The same, less what the channel has delayed the samples already."""
    spare: int
    """What the buffers leave of the least shift, for the host to work in."""


def choose(
    ports: Sequence[Port],
    samp_rate: float,
    latencies: Sequence[int],
    rx_packet: int,
    buffers: TxBuffers,
) -> Delays:
    """`rx_packet` is the number of samples that the receiver's driver gives at once."""
    buffered = rx_packet + buffers.transit + buffers.samples - 1
    usual_s = _usual_s((buffered + max(latencies)) / samp_rate)
    whole = [round((port.tx_delay_s or usual_s) * samp_rate) for port in ports]
    for port, delay, latency in zip(ports, whole, latencies, strict=True):
        if delay > latency + buffered:
            continue
        cause = f"the channel alone takes {latency / samp_rate:g} s"
        if delay > latency:
            cause = (
                f"at this sample rate the radios' buffers and the channel take "
                f"{(latency + buffered) / samp_rate:.3g} s"
            )
        raise ValueError(
            f"{port.spell('tx_delay_s')} is {port.tx_delay_s:g}, but {cause}; "
            f"left out, it would be {usual_s:g}"
        )
    shifts = [delay - latency for delay, latency in zip(whole, latencies, strict=True)]
    return Delays(whole, shifts, min(shifts) - buffered)


def _usual_s(needed_s: float) -> float:
    if needed_s <= USUAL_DELAY_S / 2:
        return USUAL_DELAY_S
    return math.ceil(100 * (needed_s + USUAL_DELAY_S)) / 100
