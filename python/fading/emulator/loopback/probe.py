# SPDX-License-Identifier: GPL-3.0-or-later
"""A known signal, of which any one block tells how long ago it was sent."""

import math

import numpy as np

from ...support.checks import Array

LEVEL_DB = -18.0  # its peaks stay within full scale
MOST_AT_ONCE = 1 << 16
_UNIQUE_S = 4.0
_SHARPNESS = 256  # with it, each sequence gives its delay to well under half a sample
_PILOT_SHARE = 0.2


class Probe:
    """Two noise-like sequences, whose periods differ by one sample, and a pilot tone.

    The two line up only once in a `cycle`, the product of their periods, which is some seconds.
    """

    def __init__(self, samp_rate: float, band_ratio: float) -> None:
        """It fills `band_ratio` of the sample rate, around 0 Hz."""
        least = max(math.sqrt(_UNIQUE_S * samp_rate), _SHARPNESS / band_ratio**2)
        self.period = 2 ** math.ceil(math.log2(least))
        self.cycle = self.period * (self.period - 1)
        random, amplitude = np.random.default_rng(0), 10 ** (LEVEL_DB / 20)
        self.codes: list[Array] = []
        """The spectrum of each sequence: 0, or of magnitude 1."""
        self._spectra = []
        for length in (self.period, self.period - 1):
            ratios = abs(np.fft.fftfreq(length, 1))
            is_used = (ratios > 0) & (ratios <= band_ratio / 2)
            self.codes.append(is_used * np.exp(2j * np.pi * random.random(length)))
            share = (1 - _PILOT_SHARE) / 2 / np.count_nonzero(is_used)
            self._spectra.append(self.codes[-1] * amplitude * math.sqrt(share))
        pilot_bin = round(self.period * band_ratio / 4)
        self.pilot_ratio = pilot_bin / self.period
        self.codes[0][pilot_bin] = 0
        self._spectra[0][pilot_bin] = amplitude * math.sqrt(_PILOT_SHARE)
        self._tables = [
            np.resize(_in_time(each), len(each) + MOST_AT_ONCE).astype(np.complex64)
            for each in self._spectra
        ]

    def samples(self, position: int, count: int) -> Array:
        """At most `MOST_AT_ONCE`."""
        first, second = (
            table[position % len(code) :][:count]
            for table, code in zip(self._tables, self.codes, strict=True)
        )
        return first + second

    def block(self, position: float) -> tuple[Array, Array]:
        """A period from a position that may lie between samples, and its slope in time."""
        values = slopes = np.zeros(self.period, complex)
        for spectrum in self._spectra:
            turns = 2j * np.pi * np.fft.fftfreq(len(spectrum), 1)
            moved = spectrum * np.exp(turns * (position % len(spectrum)))
            values = values + np.resize(_in_time(moved), self.period)
            slopes = slopes + np.resize(_in_time(moved * turns), self.period)
        return values, slopes


def _in_time(spectrum: Array) -> Array:
    return np.fft.ifft(spectrum, norm="forward")
