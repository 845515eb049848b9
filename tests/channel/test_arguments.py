# SPDX-License-Identifier: GPL-3.0-or-later
"""Bad arguments get an error that names them."""

import math

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import _kernel

NAN, INF = math.nan, math.inf
MAKERS = [
    fading.fading_source,
    fading.flat_channel,
    fading.Channel,
    fading.quality_meter,
    fading.envelope_statistics,
    fading.doppler_spectrum,
    lambda rate, doppler: fading.autocorrelation(10, rate, doppler),
    lambda rate, doppler: fading.multipath_channel(rate, doppler, "EVA"),
    lambda rate, doppler: fading.mimo_channel(rate, doppler, "EVA", 2, 2),
]


@pytest.mark.parametrize("make", MAKERS)
def test_rates_and_dopplers(make):
    for rate in (NAN, INF, -1, 0):
        with pytest.raises(ValueError, match=rf"samp_rate must be from .* got {rate}"):
            make(rate, 0)
    for doppler in (NAN, INF, -1, 500.5):
        with pytest.raises(ValueError, match=rf"doppler_hz must be from 0 to 500 .* got {doppler}"):
            make(1000, doppler)
    for wrong in ("70", 1j, [70], True):
        with pytest.raises(TypeError, match="doppler_hz"):
            make(1000, wrong)


def flat(**options):
    return fading.flat_channel(1e3, 1, **options)


def mimo(n_tx=2, n_rx=1, **options):
    return fading.mimo_channel(1e6, 1, "EPA", n_tx, n_rx, **options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: flat(k_factor=-1), "k_factor"),
        (lambda: flat(k_factor=NAN), "k_factor"),
        (lambda: flat(los_doppler_ratio=1.1), "los_doppler_ratio"),
        (lambda: flat(noise_db=NAN), "noise_db"),
        (lambda: flat(gain_db=10**400), "gain_db"),
        (lambda: flat(backoff_db=-3), "backoff_db"),
        (lambda: flat(speed_kmh=3, carrier_hz=1e9), "not both"),
        (lambda: fading.flat_channel(1e3), "doppler_hz is needed"),
        (lambda: fading.flat_channel(1e3, speed_kmh=3), "carrier_hz"),
        (lambda: fading.flat_channel(1e3, speed_kmh=900, carrier_hz=1e10), "speed_kmh"),
        (lambda: flat().configure(dopler_hz=1), "doppler_hz"),
        (lambda: flat().configure(gain_db=1, ramp_s=-1), "ramp_s"),
        (lambda: flat().configure(gain_db=1, at_s=NAN), "at_s"),
        (lambda: flat().configure(gain_db=1, at_sample=-1), "at_sample"),
        (lambda: flat().schedule([{"at_sample": 9}] * 20000), "scheduled changes"),
        (lambda: fading.Arma(1), "order must be a whole number from 2 to 8"),
        (lambda: fading.AllPole(10**9), "order"),
        (lambda: fading.Arma(2.5), "order"),
        (lambda: fading.Arma(3, NAN), "peak_db"),
        (lambda: fading.Arma(3, 10, 0.6), "design_doppler"),
        (lambda: fading.FittedArma(1000), "order"),
        (lambda: fading.FittedArma(spectrum="jacks"), "jakes"),
        (lambda: fading.FittedArma(spectrum=lambda f: f), "negative"),
        (lambda: fading.FittedArma(spectrum=lambda f: f * NAN), "finite"),
        (lambda: fading.YuleWalker(10**6), "order"),
        (lambda: fading.YuleWalker(100, bias=0), "bias"),
        (lambda: fading.SumOfSinusoids(0), "count"),
        (lambda: fading.Idft(2**40), "length"),
        (lambda: fading.CustomArma([1], [1, -1.01]), "unstable"),
        (lambda: fading.CustomArma([1], [1, -1]), "unstable"),
        (lambda: fading.CustomArma([1], [1, -1 + 1e-12]), "unstable"),
        (lambda: fading.CustomArma(sos=[[1, 0, 0, 1, 0, 1.5]]), "unstable"),
        (lambda: fading.CustomArma(sos=[[1, 0, 0, 1, -1.998, 0.9981]] * 100), "overflows"),
        (lambda: fading.CustomArma([0], [1]), "all zero"),
        (lambda: fading.CustomArma([1], [NAN]), "a must be finite"),
        (lambda: fading.Arma().generate(0.6, 1), "fm"),
        (lambda: fading.Arma().generate(0.1, -1), "n must"),
        (lambda: fading.power_margins([1, 2], 0.05), "positive definite"),
        (lambda: fading.autocorrelation(0), "lags"),
        (lambda: fading.profile("EVB"), "nearest are EVA"),
        (lambda: fading.profile("TDL-C"), "delay_spread_s"),
        (lambda: fading.profile("EVA", 1e-7), "delay_spread_s"),
        (lambda: fading.Profile([], []), "delays_s"),
        (lambda: fading.Profile([-1], [0]), "delays_s"),
        (lambda: fading.Profile([0, 1], [0]), "powers_db"),
        (lambda: fading.Profile(np.zeros(257), np.zeros(257)), "256"),
        (lambda: fading.multipath_channel(1e9, 1, fading.Profile([1], [0])), r"2\^26"),
        (lambda: fading.multipath_channel(1e6, None, "EVA"), "doppler_hz is needed"),
        (lambda: mimo(max_delay_s=1e-9), "max_delay_s"),
        (lambda: mimo(8, 8, model=fading.Idft()), "MiB"),
        (lambda: mimo(65), "n_tx"),
        (lambda: mimo(2, 0), "n_rx"),
        (lambda: mimo(correlation="huge"), "low, medium"),
        (lambda: mimo(correlation=[[1, 2], [2, 1]]), "positive semi-definite"),
        (lambda: mimo(correlation=[[1, 0.5], [0.1, 1]]), "Hermitian"),
        (lambda: mimo(correlation=np.eye(3)), "2 by 2"),
        (lambda: fading.Channel(1, 0, n_tx=2).apply(np.ones(5)), "shape"),
        (lambda: _kernel.filter_model([[1, 0, 0, 1, -2.5, 1]], [0] * 4, 0.05), "unstable"),
        (lambda: _kernel.filter_model([[1, 0, 0, 1, 0, 0]], [0], 0.05), "state_factor"),
        (lambda: _kernel.idft_model([0.1] * 40, 64, 0.05), "weights"),
    ],
)
def test_bad_values(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: flat(model="arma"), "model"),
        (lambda: flat(model=fading.Arma), "model"),
        (lambda: flat(seed=1.5), "seed"),
        (lambda: flat().set_doppler_hz(None), "doppler_hz"),
        (lambda: flat().schedule([3]), "dict"),
        (lambda: fading.Arma("3"), "order"),
        (lambda: fading.multipath_channel(1e6, 1, None), "profile"),
        (lambda: fading.Profile(["a"], [0]), "delays_s"),
        (lambda: fading.Channel(1, 0).apply("abc"), "samples"),
    ],
)
def test_wrong_types(call, message):
    with pytest.raises(TypeError, match=message):
        call()
