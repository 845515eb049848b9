# SPDX-License-Identifier: GPL-3.0-or-later
"""SNR, the input level and the frequency offset, on emitted samples."""

import math

import numpy as np
import pytest
from gnuradio import fading
from scipy import signal, special

from tests.support import FLOAT_ERROR, SIGMAS, power, tag, through, white_noise

WANTED_DB = 0.1
COUNT = 400_000  # a noise power from so many samples is within 0.05 dB at five sigma
STEADY = {"doppler_hz": 0, "k_factor": math.inf}


def db(value):
    return 10 * np.log10(value)


def noise_in(sent, make=fading.Channel, **arguments):
    quiet = make(**arguments | {"snr_db": None})
    noisy = make(**arguments)
    return noisy.apply(sent) - quiet.apply(sent), noisy


def tone(count=COUNT, cycles=0.01):
    return np.exp(2j * np.pi * cycles * np.arange(count))


def in_bursts(samples, on, off, floor_db=-math.inf):
    is_on = np.arange(samples.size) % (on + off) >= off
    floor = 10 ** (floor_db / 20) * white_noise(samples.size, 9)
    return np.where(is_on, samples, floor), power(samples[is_on])


def narrow_noise(count):
    return signal.resample_poly(white_noise(count // 200), 200, 1)


@pytest.mark.parametrize("amplitude", [1e-6, 0.05, 3e4])
@pytest.mark.parametrize(("rate", "bandwidth_hz"), [(8e3, None), (48e3, 3e3), (30.72e6, 18e6)])
def test_the_snr_holds_at_any_level_and_rate(amplitude, rate, bandwidth_hz):
    noise, channel = noise_in(
        amplitude * tone(), samp_rate=rate, doppler_hz=5, snr_db=30, snr_bandwidth_hz=bandwidth_hz
    )
    in_band = power(noise) * (bandwidth_hz or rate) / rate
    assert abs(db(amplitude**2 / in_band) - 30) < WANTED_DB
    assert channel.input_db() == pytest.approx(db(amplitude**2), abs=1e-4)
    assert abs(channel.readings()["noise_db"] - db(power(noise))) < WANTED_DB


@pytest.mark.parametrize("amplitudes", [[1, 1], [2, 0], [1, 0.5, 0.1, 3]])
@pytest.mark.parametrize("given", [False, True])
def test_all_inputs_count_and_so_does_the_power_of_the_paths(amplitudes, given):
    sent = np.array(amplitudes)[:, None] * white_noise((len(amplitudes), COUNT))
    noise, _ = noise_in(
        sent,
        samp_rate=1e6,
        doppler_hz=1e3,
        profile=fading.Profile([0, 1e-6], [-3, -9], normalize=False),
        n_tx=len(sent),
        n_rx=2,
        snr_db=7,
        gain_db=-5,
        backoff_db=2,
        input_db=db(power(sent, None)) if given else None,
    )
    received = power(sent).sum() * (10**-0.3 + 10**-0.9)
    assert abs(db(received / power(noise)) - 2 - 7).max() < WANTED_DB


@pytest.mark.parametrize(
    ("make", "on", "off", "floor_db"),
    [
        (tone, 100, 900, -math.inf),
        (tone, 37, 20, -math.inf),
        (white_noise, 1000, 9000, -math.inf),
        (white_noise, 2000, 3000, -20),
        (tone, 300, 5000, -30),
        (white_noise, 5000, 95000, -40),
        (narrow_noise, 50000, 50000, -50),
        (narrow_noise, 1, 0, -math.inf),
        (lambda n: tone(n, 1e-4) + tone(n, 3e-4), 1, 0, -math.inf),
        (lambda n: np.arange(n) % 8 == 0, 1, 0, -math.inf),
    ],
)
def test_silence_is_skipped_and_a_signals_own_nulls_are_not(make, on, off, floor_db):
    sent, wanted = in_bursts(make(10**6) + 0j, on, off, floor_db)
    sent[[5, 70_000, 70_001]] = [math.nan, math.inf, complex(0, -math.inf)]
    assert abs(fading.measure_input_db(sent) - db(wanted)) < WANTED_DB
    assert fading.measure_input_db(iter(np.split(sent, 100))) == fading.measure_input_db(sent)


@pytest.mark.parametrize("floor_db", [-math.inf, -40])
@pytest.mark.parametrize("lead", [0, 3000, 300_000])
def test_the_noise_follows_neither_fades_nor_traffic(floor_db, lead):
    bursts = in_bursts(white_noise(2 * COUNT), 4000, 6000, floor_db)[0]
    sent = np.concatenate([10 ** (floor_db / 20) * white_noise(lead, 3), bursts])
    channel = fading.Channel(1e6, 3, snr_db=10)
    channel.apply(sent)
    assert channel.readings()["input_held"]
    assert abs(channel.input_db()) < WANTED_DB
    held = channel.input_db()
    channel.apply(8 * bursts)
    channel.apply(np.full(5000, math.inf))
    assert abs(db(power(channel.apply(np.zeros(COUNT)))) - (held - 10)) < WANTED_DB
    assert channel.input_db() == held


def test_it_measures_anew_on_command_or_tag():
    sent = np.concatenate([tone(50_000), 0.1 * tone(50_000)])
    channel = fading.Channel(1e6, 3, snr_db=10)
    channel.measure_input(at_sample=50_000)
    block = fading.flat_channel(1e6, 3, snr_db=10)
    out = through(block, sent, tags=[tag(50_000, "fading_cmd", "measure_input")], max_items=333)
    assert np.array_equal(out, channel.apply(sent))
    assert block.input_db() == pytest.approx(-20, abs=1e-4)


def test_the_measurement_does_not_depend_on_the_cutting():
    sent = in_bursts(white_noise(200_000), 3000, 500, -35)[0] * np.repeat([1, 100], 100_000)
    whole, cut = (fading.Channel(1e6, 50, "EVA", snr_db=5, frequency_offset_hz=7e3) for _ in "ab")
    parts = np.split(sent, np.sort(np.random.default_rng(0).integers(0, sent.size, 900)))
    assert np.array_equal(whole.apply(sent), np.concatenate([cut.apply(each) for each in parts]))
    assert whole.readings() == cut.readings()


def test_noise_and_snr_are_one_setting():
    with pytest.raises(ValueError, match="noise_db or snr_db, not both"):
        fading.Channel(1e6, 1, noise_db=-10, snr_db=10)
    channel = fading.Channel(1e6, 1, noise_db=-10, input_db=-6)
    assert channel.readings()["snr_db"] == pytest.approx(4)
    channel.set_snr_db(20)
    assert (channel.noise_db(), channel.readings()["noise_db"]) == (None, pytest.approx(-26))
    channel.set_snr_db(0, ramp_s=0.1)
    channel.apply(np.zeros(50_000))
    assert channel.readings()["snr_db"] == pytest.approx(10)
    channel.set_noise_db(None, ramp_s=0)
    assert channel.snr_db() is None
    assert not channel.apply(np.zeros(10)).any()


def test_a_source_takes_its_gain_for_the_signal():
    out = through(fading.fading_source(1e3, snr_db=10, **STEADY), count=COUNT)
    assert abs(db(power(out - 1)) + 10) < WANTED_DB


def test_eb_n0_is_the_snr_in_a_band_as_wide_as_the_bit_rate():
    bits, hold = np.random.default_rng(1).choice([-1, 1], 100_000), 8
    channel = fading.Channel(48e3, snr_db=4, snr_bandwidth_hz=48e3 / hold, **STEADY)
    decided = np.sign(channel.apply(0.02 * np.repeat(bits, hold)).reshape(-1, hold).sum(1).real)
    theory = special.erfc(np.sqrt(10**0.4)) / 2
    assert abs(np.mean(decided != bits) - theory) < SIGMAS * np.sqrt(theory / bits.size)


def test_the_offset_turns_signal_and_gains_with_continuous_phase():
    plain, shifted = (fading.Channel(1e6, 70, "EVA", 2, 2) for _ in "ab")
    shifted.schedule(
        [
            {"frequency_offset_hz": 1234.5},
            {"at_sample": 7001, "frequency_offset_hz": -4e5},
            {"at_sample": 9000, "frequency_offset_hz": 0, "ramp_s": 0.004},
        ]
    )
    middles = np.arange(20_000) + 0.5
    cycles = np.where(middles < 7001, 1234.5e-6, np.interp(middles, [9000, 13000], [-0.4, 0]))
    turned = np.exp(2j * np.pi * (np.cumsum(cycles) - cycles))
    sent = white_noise((2, middles.size))
    for found, unturned in zip(
        shifted.apply_with_gains(sent), plain.apply_with_gains(sent), strict=True
    ):
        assert abs(found - unturned * turned).max() < 10 * FLOAT_ERROR


def test_a_constructor_scales_a_profile():
    for make in (fading.Channel, fading.multipath_channel):
        made = make(30.72e6, 10, "TDL-A", delay_spread_s=1e-7)
        assert made.profile() == fading.profile("TDL-A", 1e-7)


def test_a_list_of_arrays_is_a_row_for_each_input_as_for_apply():
    rows = [np.ones(1000), np.zeros(1000)]
    assert fading.measure_input_db(rows) == pytest.approx(10 * np.log10(0.5))


@pytest.mark.parametrize("count", [1, 15, 130, 320, 803])
def test_one_short_packet_is_measured_whole(count):
    packet = white_noise(count)
    assert fading.measure_input_db(np.pad(packet, 99)) == pytest.approx(db(power(packet)), abs=1e-5)
