# SPDX-License-Identifier: GPL-3.0-or-later
"""The loopback's estimates, on a cable made of arrays; and its search of the rates."""

from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio.fading.emulator.devices.supervisor import StillOnError
from gnuradio.fading.emulator.loopback import rates
from gnuradio.fading.emulator.loopback.capture import Capture
from gnuradio.fading.emulator.loopback.findings import measure
from gnuradio.fading.emulator.loopback.probe import LEVEL_DB, MOST_AT_ONCE, Probe

from tests.support import SIGMAS, power, white_noise

RATE, START, BLOCKS = 1e5, 350_000, 16


def cabled(
    delay=5000.0, gain_db=0, offset_hz=0, snr_db=30, band=0.5, spoil=lambda *_: None, start=START
):
    """`delay` may be a function of the position. `spoil` may change the samples in place."""
    probe = Probe(RATE, band)
    capture = Capture(start, 3 * BLOCKS * probe.period // 2, probe.period)
    positions = np.arange(start, capture.end)
    delays = delay(positions) if callable(delay) else np.full(len(positions), delay)
    whole = np.floor(delays).astype(int)
    samples, offsets = np.zeros(len(positions), complex), np.arange(-12, 13)
    first = positions[0] - whole.max() - 12
    count = len(positions) + np.ptp(whole) + 25
    sent = np.concatenate(
        [probe.samples(first + at, MOST_AT_ONCE) for at in range(0, count, MOST_AT_ONCE)]
    )
    for offset in offsets:  # a windowed sinc, which shares nothing with the estimator
        away = delays - whole - offset
        samples += (
            np.sinc(away) * np.exp(-((away / 4) ** 2)) * sent[positions - whole - offset - first]
        )
    samples *= np.exp(2j * np.pi * offset_hz / RATE * positions + 1j)
    samples += 10 ** ((LEVEL_DB - snr_db) / 20) * white_noise(len(samples))
    samples *= 10 ** (gain_db / 20)
    spoil(samples, positions)
    for at in range(0, len(samples), 777):
        capture.take(samples[at : at + 777], start + at)
    return probe, measure(probe, capture, RATE)


@pytest.mark.parametrize(("rate", "band"), [(1e3, 0.5), (1e5, 0.1), (2e6, 0.5), (61.44e6, 0.5)])
def test_the_probe_has_its_level_and_never_reaches_full_scale(rate, band):
    probe = Probe(rate, band)
    assert 10 * np.log10(power(probe.samples(0, MOST_AT_ONCE))) == pytest.approx(LEVEL_DB, abs=0.3)
    assert sum(abs(table).max() for table in probe._tables) < 0.9
    assert probe.cycle > 3.99 * rate


@pytest.mark.parametrize(
    ("delay", "gain_db", "offset_hz", "snr_db", "band"),
    [
        (5000.0, 0, 0, 40, 0.5),
        (1023.5, -40, 1234.5, 20, 0.5),
        (312_345.37, 6, -20_000, 5, 0.5),
        (5000.81, -10, -12_500, 20, 0.5),  # the pilot comes back at 0 Hz
        (5000.0, -10, -12_540, 20, 0.5),
        (77.25, -10, 3, 20, 0.3),
    ],
)
def test_the_delay_gain_and_offset_are_those_of_the_cable(delay, gain_db, offset_hz, snr_db, band):
    probe, found = cabled(delay, gain_db, offset_hz, snr_db, band)
    # Cramer and Rao's bounds over all the blocks; a median spreads 1.25 times as far as a mean.
    spread = SIGMAS * 1.25 / np.sqrt(2 * found.blocks * probe.period * 10 ** (snr_db / 10))
    assert abs(found.delay_s * RATE - delay) < spread / (2 * np.pi * band / np.sqrt(12))
    assert abs(found.frequency_offset_hz - offset_hz) < spread * RATE / probe.period
    assert abs(found.gain_db - gain_db) < 8.7 * spread
    assert abs(found.snr_db - snr_db) < SIGMAS * 4.34 / np.sqrt(probe.period)
    assert (found.delay_steps, found.damaged_blocks) == (0, 0)


def test_a_constant_and_a_spur_that_beat_the_pilot_are_not_taken_for_it():
    def spoil(samples, positions):
        samples += 0.3 + 0.07 * np.exp(2j * np.pi * 0.4 * positions)

    found = cabled(offset_hz=500, spoil=spoil)[1]
    assert (found.delay_s * RATE, found.frequency_offset_hz) == pytest.approx((5000, 500), abs=0.1)


def test_a_drift_is_no_step_and_a_step_of_one_sample_is_seen():
    found = cabled(lambda at: 5000 + 4e-5 * (at - START) - (at > START + 10_000))[1]
    assert found.delay_steps == 1
    assert found.delay_drift_ppm == pytest.approx(40, abs=1)


def test_samples_that_went_missing_are_seen():
    def spoil(samples, _):
        samples[5200:5250] = samples[10_300:12_000] = 0

    found = cabled(spoil=spoil)[1]
    assert (found.damaged_blocks, found.delay_steps) == (3, 0)


def test_a_delay_longer_than_was_stated_is_no_loss():
    found = cabled(spoil=lambda samples, _: samples[:5300].fill(0))[1]
    assert (found.damaged_blocks, found.delay_s * RATE) == (0, pytest.approx(5000, abs=0.01))


def test_a_delay_longer_than_the_probes_cycle_is_not_taken_for_a_short_one():
    probe, found = cabled(1_200_037.0, start=1_200_000)
    assert probe.cycle < 1_200_000
    assert found.delay_s * RATE == pytest.approx(1_200_037, abs=0.01)


@pytest.mark.parametrize(
    ("cable", "cause"),
    [
        (
            {"snr_db": -40, "gain_db": -80},
            r"no signal came back, and the receiver is at -58\.0 dBFS",
        ),
        ({"spoil": lambda samples, _: samples.fill(0)}, "no signal came back, .* at -inf dBFS"),
        ({"spoil": lambda samples, _: samples[3000:].fill(0)}, "too little of the signal"),
        ({"snr_db": -3}, r"came back [23]\.\d dB under the noise"),
        ({"gain_db": 14}, "the receiver is saturated"),
    ],
)
def test_what_cannot_be_measured_is_said(cable, cause):
    with pytest.raises(RuntimeError, match=cause):
        cabled(**cable)


def searched(first, highest, holds_to, takes=lambda rate: rate):
    def run(rate):
        rate = takes(rate)
        return SimpleNamespace(samp_rate=rate, faults=lambda: rate > holds_to)

    return [
        (each.samp_rate, each.failure or each.holds)
        for each in rates.search(run(first), first, highest, run)
    ]


def refuse_above_2(error):
    def takes(rate):
        if rate > 2:
            raise error("it has no such rate")
        return rate

    return takes


def test_the_rate_doubles_until_one_fails_or_halves_until_one_holds():
    assert searched(1, 99, 5) == [(1, True), (2, True), (4, True), (8, False)]
    assert searched(1, 3, 5) == [(1, True), (2, True), (3, True)]
    assert searched(16, 99, 5) == [(4, True), (8, False), (16, False)]
    assert searched(8, 99, 0) == [(1, False), (2, False), (4, False), (8, False)]
    assert searched(8, 8, 5) == [(8, False)]


def test_a_rate_that_the_radio_refuses_or_rounds_down_ends_the_search():
    assert searched(2, 99, 99, refuse_above_2(RuntimeError))[1:] == [(4, "it has no such rate")]
    assert searched(2e6, 1e9, 1e9, lambda _: 2e6)[1:] == [(4e6, "the radio took 2 MS/s")]
    with pytest.raises(StillOnError):
        searched(2, 99, 99, refuse_above_2(StillOnError))
