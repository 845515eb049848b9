# SPDX-License-Identifier: GPL-3.0-or-later
"""The clock offset against tones that are known between their samples."""

import pickle

import numpy as np
import pytest
from gnuradio import fading

from tests.support import DELAY_ERROR, FLOAT_ERROR, white_noise

RATE = 1e6
EVERYTHING = {
    "clock_offset_ppm": -730,
    "carrier_hz": 2e7,
    "phase_noise": [(10, -40), (1e5, -110)],
    "impulses_per_s": 2000,
    "impulse_s": 3e-4,
}


def tone(cycles_per_sample, times):
    return np.exp(2j * np.pi * cycles_per_sample * times)


def whole(radio, samples):
    return np.concatenate([radio.apply(samples), radio.flush()], axis=-1)


@pytest.mark.parametrize("band", [0.8, 0.9, 0.98])
@pytest.mark.parametrize("ppm", [-1000, -37.5, 100, 1000])
def test_time_is_scaled_over_the_whole_band(ppm, band):
    frequencies = np.linspace(-band / 2, band / 2, 41)[:, None]
    radio = fading.Impairments(RATE, clock_offset_ppm=ppm, bandwidth_hz=band * RATE)
    found = whole(radio, tone(frequencies, np.arange(30_001)))
    assert found.shape[1] == round(30_001 * (1 + 1e-6 * ppm))
    wanted = tone(frequencies, np.arange(found.shape[1]) / (1 + 1e-6 * ppm))
    edge = radio.lookahead() + 1
    assert abs(found - wanted)[:, edge:-edge].max() < DELAY_ERROR


def test_it_is_as_exact_after_many_samples():
    radio, period = fading.Impairments(RATE, clock_offset_ppm=333.3, carrier_hz=1e8), 1 << 20
    sent = tone(3 / 8, np.arange(period)).astype(np.complex64)
    for _ in range(32):
        found = radio.apply(sent)
    times = (radio.readings()["outputs"] - np.arange(found.size, 0, -1)) / (1 + 333.3e-6)
    assert abs(found - tone(3 / 8 - 333.3e-6 * 1e8 / RATE, times)).max() < DELAY_ERROR


def test_with_no_fault_the_samples_pass_at_once_and_unchanged():
    sent = white_noise(5000)
    radio = fading.Impairments(RATE, carrier_hz=1e9)
    assert np.array_equal(radio.apply(sent), sent)
    assert radio.flush().size == 0
    assert np.array_equal(fading.Impairments(8000).apply(sent.real), sent.real)


def test_a_change_bends_time_and_phase_without_a_jump():
    radio = fading.Impairments(RATE, carrier_hz=1e7)
    sent = tone(0.3, np.arange(40_000))
    parts = [radio.apply(sent[:5000])]
    radio.set_clock_offset_ppm(900)
    radio.set_clock_offset_ppm(-1000, at_sample=12_345)
    assert (radio.readings()["clock_offset_ppm"], radio.clock_offset_ppm()) == (900, -1000)
    found = np.concatenate([*parts, radio.apply(sent[5000:])])
    outputs = np.arange(found.size)
    offsets = 1e-6 * np.select([outputs < 5000, outputs < 12_345], [0, 900], -1000)
    times = np.append(0, np.cumsum(1 / (1 + offsets))[:-1])
    assert abs(found - tone(0.3, times) * tone(10, times - outputs)).max() < DELAY_ERROR


def test_a_ramp_is_a_line_in_steps_of_64_samples():
    radio = fading.Impairments(RATE, clock_offset_ppm=-20)
    radio.set_clock_offset_ppm(20, ramp_s=0.1)
    found = radio.apply(tone(0.01, np.arange(150_000)))
    offsets = 1e-6 * np.interp(np.arange(found.size), [0, 1e5], [-20, 20])
    times = np.append(0, np.cumsum(1 / (1 + offsets))[:-1])
    assert abs(times - np.arange(found.size)).max() > 0.4
    steps_error = 2 * np.pi * 0.01 * 40e-6 * 32
    assert abs(found - tone(0.01, times))[20:].max() < DELAY_ERROR + steps_error


@pytest.mark.parametrize("carrier_hz", [None, 14e4])
def test_audio_is_scaled_and_shifted_as_one_sideband(carrier_hz):
    radio = fading.Impairments(8000, clock_offset_ppm=500, carrier_hz=carrier_hz)
    frequencies = np.array([[300], [1500], [3100]]) / 8000
    found = whole(radio, tone(frequencies, np.arange(20_000)).real)
    assert (found.dtype, found.shape) == (np.float32, (3, 20_010))
    shift = 500e-6 * (carrier_hz or 0) / 8000
    wanted = tone(frequencies - shift, np.arange(20_010) / 1.0005).real
    assert abs(found - wanted)[:, 60:-60].max() < DELAY_ERROR


@pytest.mark.parametrize("is_audio", [False, True])
def test_the_bits_do_not_depend_on_the_cuts_nor_on_a_pickle(is_audio):
    sent = white_noise((2, 30_000))
    sent = sent.real if is_audio else sent

    def run(cuts):
        radio, parts = fading.Impairments(RATE, **EVERYTHING, seed=5), []
        radio.set_clock_offset_ppm(999, ramp_s=0.005, at_sample=9000)
        for part in np.split(sent, cuts, axis=1):
            parts.append(radio.apply(part))
            radio = pickle.loads(pickle.dumps(radio)) if len(parts) % 20 == 1 else radio
        return np.concatenate([*parts, radio.flush()], axis=1)

    cuts = np.sort([0, 1, 2, *np.random.default_rng(1).integers(0, 30_000, 100)])
    assert np.array_equal(run(cuts), run([]))


def test_every_instruction_set_agrees():
    sent, found = white_noise(9000), {}
    try:
        for name in fading.instruction_sets():
            fading.use_instruction_set(name)
            found[name] = fading.Impairments(RATE, **EVERYTHING).apply(sent)
    finally:
        fading.use_instruction_set(fading.instruction_sets()[0])
    assert max(abs(each - found["plain"]).max() for each in found.values()) < FLOAT_ERROR


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"clock_offset_ppm": 1001}, "clock_offset_ppm must be from -1000 to 1000, got 1001"),
        ({"clock_offset_ppm": np.nan}, "clock_offset_ppm must be from"),
        ({"clock_offset_ppm": "20"}, "must be a real number"),
        ({"clock_offset_ppm": 300, "carrier_hz": 2.4e9}, "by 720000 Hz, which is more than half"),
        ({"impulses_per_s": 2e6}, "impulses_per_s must be from 0 to 1000000"),
        ({"impulses_per_s": 1, "impulse_s": 1e-9}, "half a sample at least"),
        ({"bandwidth_hz": RATE}, "0.98 of the rate"),
        ({"phase_noise": [(1e3, -90)]}, "from 2 to 10000 pairs"),
        ({"phase_noise": [(1e3, 90), (1e4, 100)]}, "from -300 to 0 dBc/Hz, got 90"),
        ({"phase_noise": [(-90, 1e3), (-100, 1e4)]}, "an offset of phase_noise must be"),
        ({"phase_noise": [(1e3, -90), (1e3, -80)]}, "two levels for one offset"),
        ({"phase_noise": [(1e6, -90), (1e7, -100)]}, "beyond half the sample rate"),
    ],
)
def test_bad_settings_are_named(given, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fading.Impairments(RATE, **given)


def test_bad_calls_are_named_and_change_nothing():
    radio = fading.Impairments(8000, clock_offset_ppm=5)
    radio.apply(np.ones(100))
    for call, words in (
        (lambda: radio.apply(np.ones(9, complex)), "this is audio"),
        (lambda: radio.apply(np.ones((2, 9))), r"shape \(1, n\) as before"),
        (lambda: radio.configure(clock_offset_ppm=1, carrier_hz=1e6), "from the start"),
        (lambda: radio.configure(impulse_db=3, ramp_s=1), "only clock_offset_ppm can be ramped"),
        (lambda: radio.configure(phase_noise=None), "fixed at the start"),
        (lambda: radio.configure(clock_ppm=1), "clock_offset_ppm"),
    ):
        with pytest.raises((ValueError, TypeError), match=words):
            call()
    assert (radio.clock_offset_ppm(), radio.readings()["inputs"]) == (5, 100)


def test_a_flush_counts_only_what_it_gives_and_gives_it_once():
    radio = fading.Impairments(RATE, clock_offset_ppm=-20)
    assert whole(radio, white_noise(5000)).size == radio.readings()["outputs"] == 5000
    assert radio.flush().size == 0
