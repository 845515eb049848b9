# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels drawn from a seed."""

import numpy as np
from gnuradio import fading

from tests.support import white_noise

MODELS = [
    None,
    fading.Arma(5, 10, 0.2),
    fading.YuleWalker(),
    fading.SumOfSinusoids(),
    fading.Idft(256),
]
COUNT = 12000


def random_channel(seed):
    """Delays of every kind, ramps, a cross-fade and a reset, all drawn from the seed."""
    random = np.random.default_rng(seed)
    paths = random.integers(1, 5)
    delays = random.choice([0, 3, 0.5, 17.31, 9000.4], paths) if seed % 3 else [0] * paths
    spectra = ["jakes", *random.choice(["jakes", "gaus1"], paths - 1)]
    profile = fading.Profile(delays, random.uniform(-9, 0, paths), spectra=spectra)
    n_tx, n_rx = random.integers(1, 4, 2) if seed % 2 else (1, 1)
    fm = [0.5, 0.05, 0.013, 2e-4, 3e-6, 0][seed % 6]
    channel = fading.Channel(
        1,
        fm,
        profile,
        n_tx,
        n_rx,
        correlation="medium",
        model=MODELS[seed % 5],
        noise_db=-20,
        seed=seed,
    )
    changes = [
        {"doppler_hz": 10 ** random.uniform(-6, -1), "ramp_s": 900},
        {"k_factor": 3},
        {"gain_db": -6, "noise_db": -15},
        {"seed": 99},
        {"reset": True},
    ]
    channel.schedule([each | {"at_sample": random.integers(2000, COUNT)} for each in changes])
    return channel, white_noise((n_tx, COUNT), seed)
