# SPDX-License-Identifier: GPL-3.0-or-later
"""The gains that a profile's paths emit."""

import numpy as np
from gnuradio import fading


def gains_of(profile, rate, seconds):
    return fading.Channel(rate, None, profile).apply_with_gains(np.ones(int(rate * seconds)))[1]
