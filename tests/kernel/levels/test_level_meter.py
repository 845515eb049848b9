# SPDX-License-Identifier: GPL-3.0-or-later
"""The level of bursts over a floor, of keying, and of a signal with clicks; and its caveats."""

import math
import sys

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.analysis.level import measure_input

from tests.support import power, run, white_noise

COUNT = 200_000
TIMES = np.arange(COUNT)
WANTED_DB = 1


def narrow(share, seed):
    spectrum = np.fft.fft(white_noise(COUNT, seed)) * (abs(np.fft.fftfreq(COUNT)) < share / 2)
    return np.fft.ifft(spectrum) / np.sqrt(share)


SIGNALS = {"tone": np.exp(0.3j * TIMES), "white": white_noise(COUNT), "narrow": narrow(1 / 8, 1)}
FLOORS = {
    "white": white_noise(COUNT, 2),
    "narrow": narrow(1 / 8, 3),
    "DC": np.full(COUNT, np.sqrt(1j)),
}


def db(value):
    return 10 * np.log10(value)


def bursts(duty, length, lead=0):
    return (lead <= TIMES) & ((TIMES - lead) % round(length / duty) < length)


@pytest.mark.parametrize("signal", SIGNALS)
@pytest.mark.parametrize("floor", FLOORS)
@pytest.mark.parametrize("is_real", [False, True])
def test_bursts_over_a_floor_at_any_duty(signal, floor, is_real):
    sent, under = (np.sqrt(2) * x.real if is_real else x for x in (SIGNALS[signal], FLOORS[floor]))
    for down_db in (10, 15, 30):
        for duty in (0.01, 0.1, 0.5, 0.9):
            is_on = bursts(duty, 2000, lead=99)
            found = measure_input(sent * is_on + under * 10 ** (-down_db / 20))
            assert abs(found.level_db - db(power(sent[is_on]))) < WANTED_DB, (down_db, duty)
            if duty < 0.9:
                assert abs(found.floor_db + down_db - db(power(under))) < WANTED_DB, (down_db, duty)
                assert (found.other_db is None) == (down_db == 30), (down_db, duty)


@pytest.mark.parametrize("symbol", [1, 8, 16, 50, 300])
def test_keying_has_one_level_whatever_fills_its_gaps(symbol):
    keyed = np.random.default_rng(0).integers(0, 2, COUNT)[TIMES // symbol] * SIGNALS["tone"] / 10
    as_cu8 = (np.round(keyed.view(float) * 127.5 + 127.5) / 127.5 - 1).view(complex)
    wanted = measure_input(keyed).level_db
    for sent in (as_cu8, keyed + FLOORS["white"] / 60, keyed + FLOORS["DC"] / 60):
        assert abs(measure_input(sent).level_db - wanted) < WANTED_DB


@pytest.mark.parametrize("signal", SIGNALS)
@pytest.mark.parametrize(("length", "up_db"), [(1, 60), (20, 45), (300, 35)])
def test_a_click_is_not_the_level_but_is_named(signal, length, up_db):
    sent = SIGNALS[signal].copy()
    sent[7777 : 7777 + length] = 10 ** (up_db / 20)
    with pytest.warns(UserWarning, match=rf"input_db=-?0\.\d or input_db={up_db}\.0"):
        assert abs(fading.measure_input_db(sent)) < 0.1


@pytest.mark.parametrize(("length", "period"), [(1000, COUNT), (100, 20_000), (200, 40_000)])
def test_rare_packets_are_the_signal_and_their_floor_is_named(length, period):
    is_on = bursts(length / period, length, lead=99)
    found = measure_input(SIGNALS["white"] * is_on + FLOORS["white"] * 10 ** (-30 / 20))
    assert abs(found.level_db) < WANTED_DB
    assert abs(found.other_db + 30) < WANTED_DB


def test_a_click_among_bursts_over_a_floor():
    sent = SIGNALS["tone"] * bursts(0.05, 2000) + FLOORS["white"] * 10 ** (-12 / 20)
    sent[500:510] = 300
    assert abs(measure_input(sent).level_db) < WANTED_DB


PLAIN = SIGNALS | {
    "very narrow": narrow(1 / 200, 4),
    "two tones": np.exp(0.01j * TIMES) + np.exp(0.013j * TIMES),
    "AM": (1 + 0.8 * np.cos(0.02 * TIMES)) * np.exp(0.7j * TIMES),
    "audio": np.cos(0.013 * TIMES),
    "16-QAM": np.repeat(np.random.default_rng(0).choice([-3, -1, 1, 3], (5000, 2)) @ [1, 1j], 40),
}


@pytest.mark.parametrize("signal", PLAIN)
def test_one_plain_level_is_the_mean_and_raises_no_caveat(signal):
    found, channel = measure_input(PLAIN[signal]), fading.Channel(1e6, 5, snr_db=10)
    assert abs(found.level_db - db(power(PLAIN[signal]))) < 0.1
    assert (found.floor_db, found.other_db) == (None, None)
    for piece in np.split(PLAIN[signal], 200):
        channel.apply(piece)
        assert channel.readings()["other_input_db"] is None


@pytest.mark.parametrize("down_db", [10, 15, 20, 24, 28])
@pytest.mark.parametrize("floor", ["white", "DC"])
def test_a_long_floor_before_the_signal_gives_the_level_or_a_warning(down_db, floor, recwarn):
    sent = SIGNALS["tone"] * (TIMES > 150_000) + FLOORS[floor] * 10 ** (-down_db / 20)
    whole, cut = (fading.Channel(1e6, 5, snr_db=10) for _ in "ab")
    whole.apply(sent)
    found = whole.readings()
    assert (
        abs(found["input_db" if found["other_input_db"] is None else "other_input_db"]) < WANTED_DB
    )
    assert len(recwarn) == (found["other_input_db"] is not None)
    for piece in np.array_split(sent, 777):
        cut.apply(piece)
    assert cut.readings() == found


def test_a_stream_finds_bursts_as_a_file_does():
    sent = SIGNALS["tone"] * bursts(0.02, 500) + FLOORS["white"] * 10 ** (-12 / 20)
    channel = fading.Channel(1e6, 5, snr_db=10)
    with pytest.warns(UserWarning, match="two levels"):
        channel.apply(sent)
    assert abs(channel.input_db()) < WANTED_DB


def test_a_block_logs_the_caveat_once():
    script = """
from gnuradio import blocks, fading, gr
flowgraph = gr.top_block()
source = blocks.vector_source_c([0.1] * 30000 + [1] * 30000)
flowgraph.connect(source, fading.flat_channel(1e6, 5, snr_db=10), blocks.null_sink(8))
flowgraph.run()
"""
    done = run(sys.executable, "-c", script)
    assert (done.stdout + done.stderr).count("choose with input_db=-20.0 or input_db=") == 1


def test_a_given_level_raises_no_caveat():
    channel = fading.Channel(1e6, 0, k_factor=math.inf, snr_db=10, input_db=0)
    channel.apply(np.repeat([0.1, 1], 30000))
    assert channel.readings()["other_input_db"] is None
