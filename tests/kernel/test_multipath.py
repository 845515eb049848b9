# SPDX-License-Identifier: GPL-3.0-or-later
"""Delays, paths and profiles, measured on the emitted samples."""

import math

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.profiles import catalogue
from scipy import fft

from tests.support import (
    DELAY_ERROR,
    FLOAT_ERROR,
    batch_bound,
    bound,
    correlate,
    flowgraph_around,
    jakes_bound,
    power,
    tag,
    through,
    white_noise,
)


def fixed(*delays):
    return fading.Profile(delays, [0] * len(delays), k_factors=math.inf, normalize=False)


def standard(name):
    return fading.profile(name, 300e-9 if catalogue.needs_delay_spread(name) else None)


def band_limited(shape, seed=0):
    spectrum = fft.fft(white_noise(shape, seed))
    return fft.ifft(spectrum * (abs(fft.fftfreq(spectrum.shape[-1])) <= 0.4))


def delayed(periodic, samples):
    """The exact delay of a periodic signal: the slow reference."""
    return fft.ifft(
        fft.fft(periodic) * np.exp(-2j * np.pi * fft.fftfreq(periodic.shape[-1]) * samples)
    )


@pytest.mark.parametrize("whole", [0, 1, 777, 8191, 8192, 30000])
def test_fractional_delays_are_within_50_db(whole):
    frequencies = np.linspace(-0.4, 0.4, 161)
    for delay in whole + np.append(np.linspace(0.01, 0.99, 50), [1e-5, 0.1, 0.2, 0.5]):
        channel = fading.Channel(1, 0, fixed(delay))
        response = channel.apply(np.eye(1, whole + 64)[0])
        times = np.flatnonzero(response)
        found = (
            np.exp(-2j * np.pi * np.outer(frequencies, times - channel.latency() - delay))
            @ response[times]
        )
        assert abs(found - 1).max() < DELAY_ERROR, delay


def test_a_path_between_two_samples_keeps_its_power_and_phase():
    block = fading.multipath_channel(1, 0, fixed(0.5))
    times = np.arange(1000)
    out = through(block, np.exp(0.2j * np.pi * times))
    assert out.size == 1000
    ratio = out[100:] / np.exp(0.2j * np.pi * (times[100:] - block.latency()))
    assert abs(ratio - np.exp(-1j * np.radians(18))).max() < DELAY_ERROR


@pytest.mark.parametrize(("delays", "latency"), [((0,), 0), ((0, 7), 0), ((0, 300.5), 10)])
def test_tags_move_with_the_signal(delays, latency):
    block = fading.multipath_channel(1, 0, fixed(*delays))
    flowgraph, sinks = flowgraph_around(block, [np.eye(1, 200, 100)[0]], 2, tags=[tag(100, "mark")])
    flowgraph.run(13)
    assert block.latency() == latency
    assert np.flatnonzero(sinks[0].data())[0] == 100 + latency
    assert [[each.offset for each in sink.tags()] for sink in sinks] == [[100 + latency]] * 2


def test_the_longest_delay():
    out = fading.Channel(1e6, 0, fixed(0, 2**22 / 1e6)).apply(np.eye(1, 2**22 + 9, 3)[0])
    assert list(np.flatnonzero(out)) == [3, 2**22 + 3]


@pytest.mark.parametrize(
    ("name", "rate", "doppler_hz"),
    [
        ("EVA", 30.72e6, 70),
        ("ETU", 1.92e6, 300),
        ("TDL-D", 122.88e6, 5e6),
        ("COST207_HT12", 7e6, 1e4),
        ("CCIR520_flutter", 8100, None),
    ],
)
def test_output_against_the_slow_reference(name, rate, doppler_hz):
    profile, period = standard(name), band_limited(8192)
    block = fading.multipath_channel(rate, doppler_hz, profile, seed=1)
    out, *gains = through(block, np.tile(period, 2), outputs=1 + len(profile), max_items=1000)
    terms = [
        gain[period.size :] * delayed(period, delay_s * rate + block.latency())
        for gain, delay_s in zip(gains, profile.delays_s, strict=True)
    ]
    assert power(out[period.size :] - sum(terms)) < DELAY_ERROR**2 * sum(map(power, terms))
    on_arrays = fading.Channel(rate, doppler_hz, profile, seed=1).apply_with_gains(
        np.tile(period, 2)
    )
    assert np.array_equal(on_arrays[0], out)
    assert np.array_equal(on_arrays[1], gains)


def test_frequency_response_from_the_gains():
    rate, frequencies_hz = 30.72e6, np.array([-9e6, 1.1e6, 12e6])
    for index, frequency_hz in enumerate(frequencies_hz):
        channel = fading.Channel(rate, 3000, "EVA")
        times = np.arange(3000) / rate
        out, gains = channel.apply_with_gains(np.exp(2j * np.pi * frequency_hz * times))
        sent = np.exp(2j * np.pi * frequency_hz * (times - channel.latency() / rate))
        response = fading.frequency_response(gains, "EVA", frequencies_hz)[:, index]
        assert np.all((abs(out - response * sent) < DELAY_ERROR * abs(gains).sum(axis=0))[200:])


def fades_at_the_channels_doppler(name):
    """And has paths to tell apart. test_conditions.py has the others."""
    profile = catalogue.is_plain(name) and standard(name)
    return profile and len(profile) > 1 and set(profile.dopplers_hz) == {None}


@pytest.mark.parametrize(
    "name", list(filter(fades_at_the_channels_doppler, fading.profile_names()))
)
def test_each_profiles_powers_spread_and_frequency_correlation(name):
    profile, fm, n = standard(name), 0.11, 2**16
    delays, powers = np.array(profile.delays_s), 10 ** (np.array(profile.powers_db) / 10)
    powers /= powers.sum()
    rate = 50 / delays.max()
    spread = np.sqrt(powers @ delays**2 - (powers @ delays) ** 2)

    def response_at(frequency):
        channel = fading.Channel(rate, fm * rate, profile, seed=11)
        tone = np.exp(2j * np.pi * frequency * np.arange(n + 100))
        out, gains = channel.apply_with_gains(tone)
        return (out / np.roll(tone, channel.latency()))[100:], gains

    centre, gains = response_at(0)
    slack = max(
        bound(each.autocorrelation(fm * np.arange(400)), n) for each in set(profile.spectra)
    )
    slack = max(slack, jakes_bound(fm, n))
    found = power(gains)
    assert found == pytest.approx(powers, rel=slack)
    found /= found.sum()
    assert np.sqrt(found @ delays**2 - (found @ delays) ** 2) == pytest.approx(spread, rel=slack)
    for separation in (0.013, 0.2):
        wanted = powers @ np.exp(-2j * np.pi * separation * rate * delays)
        assert np.mean(response_at(separation)[0] * centre.conj()) == pytest.approx(
            wanted, abs=slack
        )
        assert profile.frequency_correlation(separation * rate) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("name", "published_ns"),
    [
        ("EPA", 43),
        ("EVA", 357),
        ("ETU", 991),
        ("TDLA30", 30),
        ("TDLB100", 100),
        ("TDLC300", 300),
        ("TDL-A", 300),
        ("TDL-B", 300),
        ("TDL-C", 300),
        ("TDL-E", 300),
        ("ITU_Vehicular_A", 370),
    ],
)
def test_published_delay_spreads(name, published_ns):
    assert round(standard(name).rms_delay_spread_s() * 1e9) == published_ns


def test_names_ignore_case_and_punctuation():
    assert fading.profile("itu vehicular-a") == fading.profile("ITU_Vehicular_A")
    assert fading.profile("tdl c", 1e-7).name == "TDL-C"


def test_ccir_poor_has_2_ms_and_1_hz():
    impulse = through(fading.multipath_channel(8000, None, "ccir 520 poor"), np.eye(1, 100)[0])
    assert list(np.flatnonzero(impulse)) == [0, 16]
    gain = fading.Channel(500, None, "CCIR520_poor").apply_with_gains(np.ones(2**21))[1][
        0
    ] * np.sqrt(2)
    squared_hz = abs(np.diff(gain) * 500 / (2 * np.pi)) ** 2
    assert squared_hz.mean() == pytest.approx(0.5**2, abs=batch_bound(squared_hz))


def test_paths_are_independent_with_their_own_spectrum_and_line_of_sight():
    profile = fading.Profile(
        [0, 1, 2, 3],
        [0] * 4,
        spectra=["jakes", "gaus1", "flat", "jakes"],
        k_factors=[0, 0, 0, 3],
        los_doppler_ratios=-0.3,
        normalize=False,
    )
    fm, n = 0.05, 2**19
    gains = fading.Channel(1, fm, profile).apply_with_gains(np.ones(n))[1]
    periods, slack = fm * np.arange(200), jakes_bound(fm, n)
    for index, (spectrum, k_factor) in enumerate(
        zip(profile.spectra, profile.k_factors, strict=True)
    ):
        wanted = spectrum.autocorrelation(periods) + k_factor * np.exp(-0.6j * np.pi * periods)
        assert (
            abs(correlate(gains[index], gains[index], 200) - wanted / (1 + k_factor)).max() < slack
        )
        for other in gains[:index]:
            assert abs(correlate(gains[index], other, 50)).max() < slack


def test_a_nan_spoils_only_what_its_delays_reach():
    sent = white_noise(30000)
    clean = fading.Channel(1, 1e-3, fading.Profile([0, 500.5, 9000.5], [0] * 3)).apply(sent)
    sent[1000] = math.nan
    out = fading.Channel(1, 1e-3, fading.Profile([0, 500.5, 9000.5], [0] * 3)).apply(sent)
    reach = np.zeros(out.size, bool)
    reach[[1010, *range(1500, 1522), *range(10000, 10022)]] = True
    assert np.isnan(out[[1010, 1510, 10010]]).all()
    assert np.array_equal(out[~reach], clean[~reach])


def test_a_model_that_no_path_takes_is_pointed_out():
    with pytest.warns(UserWarning, match="model has no effect"):
        fading.Channel(8000, None, "CCIR520_poor", model=fading.Arma())


def test_one_path_is_the_flat_channel():
    sent = white_noise(5000)
    out = through(fading.multipath_channel(1e4, 30, fading.Profile([0], [-7]), seed=2), sent)
    assert abs(out - through(fading.flat_channel(1e4, 30, seed=2), sent)).max() < FLOAT_ERROR
