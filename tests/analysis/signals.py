# SPDX-License-Identifier: GPL-3.0-or-later
"""Fading made without the kernel, and the estimators that measure it."""

import numpy as np
from gnuradio import fading
from scipy import fft

from tests.support import white_noise


def ideal_fading(fm, n, seed=0):
    """Jakes' spectrum, bin by bin."""
    edges = (np.arange(n + 1) - n // 2 - 0.5) / (n * fm)
    shares = fft.ifftshift(np.diff(np.arcsin(np.clip(edges, -1, 1)))) / np.pi
    return (n * fft.ifft(np.sqrt(shares) * white_noise(n, seed))).astype(np.complex64)


GAINS = ideal_fading(0.05, 2**17)
ESTIMATORS = {
    "autocorrelation": lambda fm, **more: fading.AutocorrelationEstimator(200, fm, **more),
    "quality_meter": fading.MarginEstimator,
    "envelope_statistics": fading.EnvelopeEstimator,
    "doppler_spectrum": fading.SpectrumEstimator,
}
