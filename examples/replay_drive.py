# SPDX-License-Identifier: GPL-3.0-or-later
"""Replay a ray tracer's drive: `replay_drive.py [FILE]`.

Without a file, a car passes twelve scatterers at 10 m/s, traced every 20 ms. Geometry then gives
the true channel between the snapshots, to compare with what the channel emits.
"""

import sys

import numpy as np
from gnuradio import fading

SAMP_RATE = 20_000
CARRIER_HZ = 3.5e9
STEP_S = 0.02


def trace(times_s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The gains and delays of the rays, sorted by delay as a tracer might give them."""
    x_m, y_m = np.random.default_rng(1).uniform(-150, 150, (2, 12))
    lengths_m = np.hypot(x_m, y_m - 200) + np.hypot(x_m - 10 * times_s[:, None], y_m)
    lengths_m.sort()
    tau = lengths_m / 299_792_458
    return 100 / lengths_m * np.exp(-2j * np.pi * CARRIER_HZ * tau), tau


def replay(profile: fading.Profile, seconds: float) -> np.ndarray:
    """A carrier from the first transmit antenna, at the first receive antenna."""
    n_tx, n_rx = profile.antennas() or (1, 1)
    sent = np.zeros((n_tx, round(seconds * SAMP_RATE)))
    sent[0] = 1
    return fading.Channel(SAMP_RATE, None, profile, n_tx=n_tx, n_rx=n_rx).apply(sent)[0]


def decibels(samples: np.ndarray) -> float:
    with np.errstate(divide="ignore"):
        return float(10 * np.log10(np.mean(abs(samples) ** 2)))


def show_file(path: str) -> None:
    profile = fading.Profile.load(path)
    ends_s = [each.arguments()["times_s"][-1] for each in profile.trajectories if each]
    seconds = max(ends_s, default=1)
    print(f"{len(profile)} paths over {seconds:g} s")
    for index, piece in enumerate(np.array_split(replay(profile, seconds), 10)):
        print(f"{index * seconds / 10:8.2f} s: {decibels(piece):6.1f} dB")


def show_geometry() -> None:
    snapshots_s = np.arange(101) * STEP_S
    a, tau = trace(snapshots_s)
    profile = fading.Profile.from_cir(a, tau, snapshots_s, carrier_hz=CARRIER_HZ, normalize=False)
    times_s = np.arange(100, 2 * SAMP_RATE) / SAMP_RATE  # once the delay lines have filled
    truth = trace(times_s)[0].sum(axis=1)
    held = a.sum(axis=1)[(times_s / STEP_S).astype(int)]
    print("Error against the true channel, with a snapshot every 20 ms")
    for name, gains in (("held", held), ("replayed", replay(profile, 2)[100:])):
        print(f"{name:9}{decibels(gains - truth) - decibels(truth):6.1f} dB")


if len(sys.argv) > 1:
    show_file(sys.argv[1])
else:
    show_geometry()
