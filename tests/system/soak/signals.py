# SPDX-License-Identifier: GPL-3.0-or-later
"""Inputs whose value is known between the samples too."""

import numpy as np

AUDIO_EDGE_HZ = 200


class Tones:
    """A few tones on each input, within the band in which delays are exact."""

    def __init__(self, draw, dice, inputs=None, count=6):
        self.is_real = draw.is_audio()
        if self.is_real:
            edge = AUDIO_EDGE_HZ / draw.scene.rate
            low, high = edge, 0.5 - edge
        else:
            high = draw.arguments.get("bandwidth_hz", 0.8 * draw.scene.rate) / draw.scene.rate / 2
            low = -high
        random, shape = dice.numpy(), (inputs or draw.scene.n_tx, count)
        self.cycles_per_sample = random.uniform(low, high, shape)
        self.phases = random.random(shape)

    def at(self, tx, samples):
        """One input at any times, counted in samples; complex, and of unit power."""
        cycles = np.outer(self.cycles_per_sample[tx], samples) + self.phases[tx, :, None]
        angles = (2 * np.pi * (cycles - np.rint(cycles))).astype(np.float32)
        return (np.cos(angles).sum(0) + 1j * np.sin(angles).sum(0)) / len(angles) ** 0.5

    def samples(self, length):
        """Shape (inputs, length)."""
        rows = np.array([self.at(tx, np.arange(length)) for tx in range(len(self.phases))])
        return rows.real.astype(np.float32) if self.is_real else rows.astype(np.complex64)


def tones(draw, dice, inputs=None):
    return Tones(draw, dice, inputs).samples(draw.length)
