# SPDX-License-Identifier: GPL-3.0-or-later
"""Taking the noise beyond the Doppler out of a stream of gains."""

from dataclasses import replace

import numpy as np
from scipy import signal

from ..design.spectra import FREQUENCIES, Spectrum
from ..support.checks import Array
from .theory import Theory

_KEPT_PER_PERIOD = 40
_ORDER = 12
_CUTOFF = 1.25  # times the edge, which then loses 0.02 dB


class LowPass:
    """Passes `edge` Dopplers either side, and gives one sample in `step`.

    Its phase is not linear, which the statistics of Gaussian scatter cannot show.
    """

    def __init__(self, fm: float, edge: float) -> None:
        self.step = max(1, int(1 / (fm * _KEPT_PER_PERIOD)))
        self.fm = fm * self.step
        cutoff = _CUTOFF * edge * self.fm
        everything = np.array([[1.0, 0, 0, 1, 0, 0]])
        self._sos = (
            signal.butter(_ORDER, cutoff, fs=1, output="sos") if cutoff < 0.5 else everything
        )
        self._state: Array | None = None
        self._sum, self._summed = 0j, 0

    def filter(self, samples: Array) -> Array:
        """The output for the next `samples`, of shape (n,)."""
        starts = np.arange(self.step - self._summed, samples.size + 1, self.step)
        sums = np.add.reduceat(
            np.append(samples, 0 * samples[:1]), np.append(0, starts), dtype=complex
        )
        sums[0] += self._sum
        self._sum, self._summed = sums[-1], (self._summed + samples.size) % self.step
        if not starts.size:
            return sums[:0]
        if self._state is None:  # a start from rest would count as a deep fade
            self._state = signal.sosfilt_zi(self._sos) * sums[0] / self.step
        kept, self._state = signal.sosfilt(self._sos, sums[:-1] / self.step, zi=self._state)
        return kept

    def with_noise_left(self, theory: Theory, noise_share: float) -> Theory:
        """The output's theory, for an input of which `noise_share` is white noise."""
        frequencies, widths = FREQUENCIES * self.fm, np.gradient(FREQUENCIES)
        passed = abs(signal.sosfreqz(self._sos, frequencies, fs=1)[1]) ** 2 * (
            abs(frequencies) < 0.5
        )
        scatter = (1 - noise_share) / (1 + theory.k_factor)
        powers = scatter * Spectrum.of(theory.spectrum).powers()
        powers += noise_share * self.fm / self.step * passed * widths
        return replace(
            theory,
            k_factor=theory.k_factor * scatter / powers.sum(),
            spectrum=Spectrum("with noise", tuple(powers / widths)),
        )
