# SPDX-License-Identifier: GPL-3.0-or-later
"""Drives past point scatterers, which are known exactly at any time."""

from dataclasses import dataclass

import numpy as np
from gnuradio import fading

CARRIER_HZ = 3.5e9
LIGHT = 299_792_458.0
RATE = 20_000
TIMES_S = np.arange(11) * 0.02
# The delay filters are good to about -55 dB, and a ray that is paired wrongly costs far more.
EXACT_DB = -50


@dataclass
class Drive:
    rays: int = 8
    n_rx: int = 2
    n_tx: int = 2
    speed: float = 10.0
    seed: int = 1

    def at(self, times_s):
        """a and tau, with each ray in a column of its own."""
        random = np.random.default_rng(self.seed)
        places = random.uniform(40, 200, self.rays) * np.exp(2j * np.pi * random.random(self.rays))
        strengths = 10 ** random.uniform(-1, 0, self.rays) * np.exp(7j * random.random(self.rays))
        towards = places - self.speed * np.asarray(times_s)[:, None]
        lengths = abs(places - 300j) + abs(towards)
        rx, tx = (
            np.exp(1j * np.pi * np.arange(count)[:, None] * np.cos(np.angle(way))[..., None, :])
            for count, way in ((self.n_rx, towards), (self.n_tx, places - 300j))
        )
        gains = strengths / lengths * np.exp(-2j * np.pi * CARRIER_HZ * lengths / LIGHT)
        return gains[:, None, None] * rx[:, :, None] * tx, lengths / LIGHT


def shuffled(a, tau):
    order = np.argsort(np.random.default_rng(2).random(tau.shape))
    return np.take_along_axis(a, order[:, None, None], -1), np.take_along_axis(tau, order, -1)


def traced(a, tau, times_s=TIMES_S, **others):
    return fading.Profile.from_cir(
        a, tau, times_s, **{"carrier_hz": CARRIER_HZ, "normalize": False} | others
    )


def emitted(profile, seconds, rate=RATE, tone_hz=0.0):
    """The response to a tone at each sample, from what a channel emits; (n, n_rx, n_tx)."""
    n_tx, n_rx = profile.antennas() or (1, 1)
    tone = np.exp(2j * np.pi * tone_hz / rate * np.arange(round(seconds * rate)))
    responses = []
    for inputs in np.eye(n_tx):
        channel = fading.Channel(rate, None, profile, n_tx=n_tx, n_rx=n_rx)
        late = np.exp(2j * np.pi * tone_hz / rate * channel.latency())
        responses.append(channel.apply(np.outer(inputs, tone)).reshape(n_rx, -1) / tone * late)
    return np.transpose(responses)


def error_db(profile, truth, start_s=0.005, end_s=0.2, rate=RATE, tone_hz=0.0):
    """Against `truth`, a function of the times that gives a and tau."""
    samples = np.linspace(start_s * rate, end_s * rate - 1, 100).astype(int)
    a, tau = truth(samples / rate)
    wanted = np.sum(a * np.exp(-2j * np.pi * tone_hz * tau)[:, None, None], axis=-1)
    error = emitted(profile, end_s, rate, tone_hz)[samples] - wanted
    return 10 * np.log10(np.sum(abs(error) ** 2) / np.sum(abs(wanted) ** 2))
