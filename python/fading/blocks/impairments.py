# SPDX-License-Identifier: GPL-3.0-or-later
"""The block for a radio's own faults. The streaming itself is all in C++."""

from typing import Any

from .. import _blocks
from ..impairing.controls import ImpairmentControls, with_arguments
from .refusals import Refusals


@with_arguments
class impairments(ImpairmentControls, Refusals, _blocks.impairments):
    """A receiver's clock offset, phase noise and impulsive noise. It goes after the channel.

    With a clock that is fast by e, y[n] = x(n / (1 + e)), so more samples come out than go in.
    Tags move with their samples. The port `cmd` takes what `configure` does.

    Args:
        antennas: Inputs, and outputs. They share one clock and one oscillator.
        audio: Whether the ports are real.
    """

    def __init__(
        self,
        samp_rate: float,
        *,
        clock_offset_ppm: float = 0.0,
        carrier_hz: float | None = None,
        phase_noise: Any = None,
        impulses_per_s: float = 0.0,
        impulse_s: float | None = None,
        impulse_db: float = 0.0,
        seed: int | None = 0,
        bandwidth_hz: float | None = None,
        antennas: int = 1,
        audio: bool = False,
    ) -> None:
        self._build(locals())
        _blocks.impairments.__init__(self, self._unit)
