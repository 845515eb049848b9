# SPDX-License-Identifier: GPL-3.0-or-later
"""One channel of each kind."""

import math

from gnuradio import fading

STORED_PROFILE = fading.Profile(
    [0, 3.1e-7, 2e-6],
    [0, -1.5, -9],
    spectra=["jakes", "gaus1", "flat"],
    k_factors=[4, 0, math.inf],
    los_doppler_ratios=[0.7, 0, -0.25],
    doppler_hz=35,
    normalize=False,
    name="stored",
    standard="none",
)
FAR = fading.Profile([0, 9000.4e-6], [0, -2])


def scheduled(*changes, **arguments):
    channel = fading.Channel(1e6, **{"doppler_hz": 300, "profile": "EVA"} | arguments)
    channel.schedule(changes)
    return channel


def of_model(model):
    return lambda: fading.Channel(1e4, 70, model=model, seed=3)


CASES = {
    "source": lambda: fading.fading_source(1e4, 70, seed=1),
    "source_rician": lambda: fading.fading_source(1e4, 70, k_factor=4, noise_db=-20),
    "flat": lambda: fading.flat_channel(1e6, 70, gain_db=-3, backoff_db=6, noise_db=-10, seed=-7),
    "flat_fast": lambda: fading.flat_channel(1, 0.31, seed=2**70),
    "flat_still": lambda: fading.flat_channel(1e6, 0),
    "flat_speed": lambda: fading.flat_channel(1e5, speed_kmh=120, carrier_hz=2.6e9),
    "eva": lambda: fading.multipath_channel(30.72e6, 70, "EVA"),
    "etu_noise": lambda: fading.multipath_channel(1.92e6, 300, "ETU", noise_db=-15),
    "tdl_d": lambda: fading.multipath_channel(61.44e6, 900, fading.profile("TDL-D", 1e-7)),
    "cost207": lambda: fading.multipath_channel(5e6, 200, "COST207_HT"),
    "halfway": lambda: fading.multipath_channel(1e6, 200, "COST207_HT6alt"),
    "hf": lambda: fading.multipath_channel(8000, None, "CCIR520_poor"),
    "hf_room": lambda: fading.multipath_channel(8000, None, "CCIR520_poor", max_delay_s=7e-3),
    "far": lambda: fading.multipath_channel(1e6, 50, FAR),
    "stored": lambda: fading.multipath_channel(1e6, None, STORED_PROFILE),
    "mimo": lambda: fading.mimo_channel(7.68e6, 70, "EPA", 2, 2, correlation="high", noise_db=-20),
    "mimo_uplink": lambda: fading.mimo_channel(
        1e6, 500, "EVA", 1, 4, correlation="medium", link="uplink"
    ),
    "mimo_rician": lambda: fading.Channel(1e6, 500, "COST207_RA", 3, 2),
    "arma": of_model(fading.Arma()),
    "all_pole": of_model(fading.AllPole()),
    "yule_walker": of_model(fading.YuleWalker()),
    "sinusoids": of_model(fading.SumOfSinusoids()),
    "idft": of_model(fading.Idft(4096)),
    "custom": of_model(fading.CustomArma([1, 1], [1, -0.875])),
    "rough": lambda: fading.Channel(1, 6e-4, model=fading.FittedArma(2)),
    "close_knots": lambda: fading.Channel(1.92e6, 1000, "EVA"),
    "ramps": lambda: scheduled(
        {"at_s": 0.001, "doppler_hz": 2000, "ramp_s": 0.002},
        {"at_sample": 3500, "gain_db": -6, "noise_db": -20, "backoff_db": 3},
        {"at_sample": 5000, "k_factor": 3},
        {"at_sample": 7000, "powers_db": [-k for k in range(9)], "ramp_s": 0.002},
        {"at_sample": 10000, "frozen": True},
        {"at_sample": 11000, "frozen": False},
    ),
    "cross_fades": lambda: scheduled(
        {"at_sample": 1000, "profile": "ETU"},
        {"at_sample": 3000, "seed": 5},
        {"at_sample": 5000, "model": fading.Arma()},
        {"at_sample": 7000, "correlation": "high"},
        {"at_sample": 9000, "reset": True},
        n_rx=2,
    ),
}
