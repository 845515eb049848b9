# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the probe in blocks of received samples. Times are in samples, and frequencies in cycles
a sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...support.checks import Array
from .probe import Probe

_OVERSAMPLING = 4
_LEAST_PEAK_RATIO = 40  # over the mean power of a correlation; noise gets there once in e^40
_PILOT_GUESSES, _TRIAL_BLOCKS = 4, 6
_FIT_STEPS = 3


class Echo(NamedTuple):
    position: int
    delay: float
    offset: float
    gain: float
    """As a ratio of powers, as `snr` is."""
    snr: float
    """The probe over all else but a constant and the transmitter's LO."""


def find(probe: Probe, blocks: Array, positions: Sequence[int]) -> list[Echo | None]:
    """For each block, a period long, the probe in it, if it is there."""
    blocks = blocks - blocks.mean(axis=1, keepdims=True)
    loudest = blocks[np.argsort(-np.mean(abs(blocks) ** 2, axis=1))[:_TRIAL_BLOCKS]]
    # A spur or another sender may be stronger than the pilot.
    offset = max(
        _pilot_offsets(probe, blocks),
        key=lambda guess: sum(_correlate(probe, each, 0, guess)[1] for each in loudest),
    )
    return [
        _fit(probe, block, position, delay, offset) if ratio > _LEAST_PEAK_RATIO else None
        for block, position in zip(blocks, positions, strict=True)
        for delay, ratio in [_correlate(probe, block, position, offset)]
    ]


def _pilot_offsets(probe: Probe, blocks: Array) -> list[float]:
    size = _OVERSAMPLING * probe.period
    powers = np.zeros(size)
    for block in blocks:
        powers += abs(np.fft.fft(block, size)) ** 2
    found = [-probe.pilot_ratio]  # at 0 Hz it has gone with the receiver's constant
    for _ in range(_PILOT_GUESSES):
        peak = int(np.argmax(powers))
        found.append((peak / size - probe.pilot_ratio + 0.5) % 1 - 0.5)
        powers[np.arange(peak - 8 * _OVERSAMPLING, peak + 8 * _OVERSAMPLING) % size] = 0
    return found


def _correlate(probe: Probe, block: Array, position: int, offset: float) -> tuple[float, float]:
    """The delay, and how far the lesser of the two sequences' peaks stands out."""
    centred = block * np.exp(-2j * np.pi * offset * np.arange(len(block)))
    (first, first_ratio), (second, second_ratio) = (_peak(centred, code) for code in probe.codes)
    period = probe.period
    first, second = (first + position) % period, (second + position) % (period - 1)
    # Each whole period of the first sequence puts the second one sample further on.
    periods = round(second - first) % (period - 1)
    return first + periods * period, min(first_ratio, second_ratio)


def _peak(samples: Array, code: Array) -> tuple[float, float]:
    length = len(code)
    padded = np.zeros(_OVERSAMPLING * length, complex)
    bins = np.fft.fftfreq(length, 1 / length).round().astype(int)
    padded[bins] = np.fft.fft(samples[:length]) * code.conj()
    powers = abs(np.fft.ifft(padded)) ** 2
    peak = int(np.argmax(powers))
    before, at, after = powers[np.arange(peak - 1, peak + 2) % len(powers)]
    if not at > (before + after) / 2:  # silence
        return 0, 0
    between = (after - before) / (2 * (2 * at - before - after))
    return (peak + between) / _OVERSAMPLING, at / powers.mean()


def _fit(probe: Probe, block: Array, position: int, delay: float, offset: float) -> Echo:
    """Least squares, with a step towards the delay and the offset each time."""
    times = np.arange(len(block)) - len(block) / 2
    for _ in range(_FIT_STEPS):
        values, slopes = probe.block(position - delay)
        carrier = np.exp(2j * np.pi * offset * times)
        shapes = np.array([values, slopes, values * times / len(block)]) * carrier
        constants = np.array([np.ones(len(block)), carrier])
        weights = np.linalg.lstsq(np.vstack([shapes, constants]).T, block, rcond=1e-6)[0]
        gain = weights[0]
        delay -= (weights[1] / gain).real
        offset += (weights[2] / gain).imag / (2 * np.pi * len(block))
    signal = gain * shapes[0]
    rest = block - signal - weights[3:] @ constants
    snr = np.vdot(signal, signal).real / np.vdot(rest, rest).real
    return Echo(position, float(delay), float(offset), float(abs(gain) ** 2), float(snr))
