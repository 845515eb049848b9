# SPDX-License-Identifier: GPL-3.0-or-later
"""Random choices as plain Python values, which print and go into messages as they are."""

import math
import random

import numpy as np


class Dice(random.Random):
    """One stream for each seed and purpose, so that a check repeats without the others."""

    def __init__(self, seed, purpose):
        super().__init__(f"{seed} {purpose}")

    def chance(self, share):
        return self.random() < share

    def number(self, low, high):
        """Uniform, and short to read."""
        return min(high, max(low, float(f"{self.uniform(low, high):.5g}")))

    def magnitude(self, low, high):
        """Uniform in its logarithm."""
        value = math.exp(self.uniform(math.log(low), math.log(high)))
        return min(high, max(low, float(f"{value:.5g}")))

    def cuts(self, start, end):
        """The ends of pieces of all sizes, empty ones too, that fill a stretch of samples."""
        ends = [self.randint(start, end) for _ in range(self.randint(1, 8))]
        ends += [min(end, each + self.choice([0, 1, 2, 15, 16, 17, 256])) for each in ends]
        return [*sorted(ends), end]

    def numpy(self):
        return np.random.default_rng(self.getrandbits(64))
