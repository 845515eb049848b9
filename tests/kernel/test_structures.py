# SPDX-License-Identifier: GPL-3.0-or-later
"""FFTs, threads and wide bands: the same channel, whichever way it is made."""

import copy
import math
import multiprocessing

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli

from tests.support import (
    DELAY_ERROR,
    FLOAT_ERROR,
    RESAMPLER_ERROR,
    flowgraph_around,
    power,
    tag,
    white_noise,
)

LTE, NR, COUNT = 30.72e6, 122.88e6, 150_000
TDL_C = fading.profile("TDL-C", 300e-9)
MOVING = fading.Profile(
    TDL_C.delays_s,
    TDL_C.powers_db,
    trajectories=fading.Trajectory([0, 4e-4, 4e-4, 1e-3], [0, 2e-10, 5e-8, 5e-8], shifts_hz=50),
)
CASES = {
    "TDL-C": (NR, 100, TDL_C, 1, 1),
    "2x2 TDL-C": (NR, 100, TDL_C, 2, 2),
    "4x4 EVA": (LTE, 70, "EVA", 4, 4),
    "3x2 ETU": (LTE, 300, "ETU", 3, 2),
    "moving": (NR, 100, MOVING, 1, 2),
}
CHANGES = [
    {"at_sample": 9001, "gain_db": -9, "ramp_s": 0},
    {"at_sample": 20_000, "profile": "EPA", "ramp_s": 2e-4},
    {"at_sample": 50_000, "doppler_hz": 9e4},
    {"at_sample": 56_000, "doppler_hz": 20, "frequency_offset_hz": 3e5},
    {"at_sample": 70_000, "delays_s": np.arange(7) * 9e-8, "ramp_s": 1e-4},
    {"at_sample": 90_000, "profile": fading.Profile([0, 19e-6], [0, 0]), "ramp_s": 0},
    {"at_sample": 110_000, "profile": TDL_C, "seed": 4, "ramp_s": 1e-5},
    {"at_sample": 130_000, "block_length": 3000},
]


def built(case, changes=(), **more):
    channel = fading.Channel(*CASES[case], snr_db=20, **more)
    channel.schedule(changes)
    return channel, white_noise((channel.n_tx(), COUNT))


def in_pieces(channel, sent, seed=0):
    cuts = np.sort(np.random.default_rng(seed).integers(0, sent.shape[1], 50))
    return np.hstack([channel.apply(each) for each in np.split(sent, cuts, axis=1)])


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("changes", [[], CHANGES], ids=["steady", "changing"])
@pytest.mark.parametrize("max_latency_s", [50e-6, 200e-6])
def test_it_is_the_same_channel_later(case, changes, max_latency_s):
    (direct, sent), (quick, _) = (
        built(case, changes),
        built(case, changes, max_latency_s=max_latency_s),
    )
    late = quick.batch_latency()
    assert 0 < late + direct.latency() == quick.latency() <= max_latency_s * quick.samp_rate()
    wanted, found = direct.apply(sent)[:, :-late], quick.apply(sent)
    assert not found[:, :late].any()
    assert not np.array_equal(found[:, late:], wanted)  # or no transform was used
    errors, signals = (
        np.array_split(each, 150, axis=1) for each in (found[:, late:] - wanted, wanted)
    )
    assert max(power(e, None) / power(s, None) for e, s in zip(errors, signals, strict=True)) < 1e-5


@pytest.mark.parametrize("case", ["TDL-C", "4x4 EVA", "moving"])
@pytest.mark.parametrize("max_latency_s", [None, 100e-6])
def test_neither_threads_nor_cuts_nor_copies_change_a_bit(case, max_latency_s):
    one, sent = built(case, CHANGES, max_latency_s=max_latency_s)
    wanted = one.apply(sent)
    for threads in (1, 2, 5):
        channel, _ = built(case, CHANGES, max_latency_s=max_latency_s, threads=threads)
        first, rest = np.split(sent, [20_001 + 999 * threads], axis=1)
        head = in_pieces(channel, first, threads)
        twin = copy.copy(channel)
        assert np.array_equal(np.hstack([head, in_pieces(twin, rest)]), wanted)
        assert twin.over_full_scale() == one.over_full_scale()


def test_every_instruction_set_transforms_alike(instruction_set):
    sent = white_noise((2, 40_000))
    sizes = set()
    for spread_s in (1e-8, 1e-7, 2e-7, 4e-7, 1e-6):
        arguments = (NR, 0, fading.profile("TDL-C", spread_s), 2, 2)
        quick = fading.Channel(*arguments, max_latency_s=100e-6)
        late, wanted = quick.batch_latency(), fading.Channel(*arguments).apply(sent)
        assert abs(quick.apply(sent)[:, late:] - wanted[:, :-late]).max() < FLOAT_ERROR
        sizes.add(int(math.log2(quick._channel.transform_size())) % 2)
    assert sizes == {0, 1}  # the first pass differs


def test_gains_tags_and_commands_stay_aligned():
    sent, tags = white_noise(40_000), [tag(12345, "fading_cmd", {"gain_db": -20, "ramp_s": 0})]
    results = []
    for max_latency_s in (None, 50e-6):
        block = fading.multipath_channel(
            NR, 100, TDL_C, frequency_offset_hz=99, max_latency_s=max_latency_s
        )
        flowgraph, sinks = flowgraph_around(block, [sent], outputs=3, tags=tags)
        flowgraph.run(1001)
        assert [each.offset for each in sinks[0].tags()] == [12345 + block.latency()]
        results.append(np.array([sink.data() for sink in sinks])[:, block.batch_latency() :])
    direct, quick = results[0][:, : results[1].shape[1]], results[1]
    assert abs(quick[1:] - direct[1:]).max() < RESAMPLER_ERROR
    assert power(quick[0] - direct[0]) < 1e-5 * power(direct[0])


def test_a_setter_acts_at_the_next_sample_that_goes_in_and_the_reverse_follows():
    results = []
    for max_latency_s in (None, 100e-6):
        down = fading.Channel(LTE, 70, "ETU", 2, 3, max_latency_s=max_latency_s)
        down.apply(np.zeros((2, 5001)))
        down.set_gain_db(-10)
        assert down.gain_db() == -10
        up = down.reverse()
        down.set_seed(3, at_sample=9000)
        results.append(up.apply(white_noise((3, 20000)))[:, up.batch_latency() :])
    assert power(results[1] - results[0][:, : results[1].shape[1]], None) < 1e-5 * power(
        results[0], None
    )


def test_a_nan_reaches_no_further_than_a_transform_either_way():
    channel, sent = fading.Channel(NR, 100, TDL_C, max_latency_s=50e-6), white_noise(60_000)
    sent[30_000] = math.nan
    spoiled = np.flatnonzero(np.isnan(channel.apply(sent))) - 30_000 - channel.batch_latency()
    assert abs(spoiled).max() <= channel._channel.transform_size() <= 2048


@pytest.mark.parametrize("arguments", [(NR, 100), (1.92e6, 1000, "EVA"), (1e4, 5, "EVA")])
def test_latency_is_not_spent_where_it_buys_nothing(arguments):
    channel, sent = fading.Channel(*arguments, max_latency_s=200e-6), white_noise(3000)
    assert channel.batch_latency() == 0
    assert np.array_equal(channel.apply(sent), fading.Channel(*arguments).apply(sent))


def test_a_forked_child_works_without_the_threads():
    held = [built("4x4 EVA", threads=2, max_latency_s=1e-4)[0]]
    sent = white_noise((4, 20000))
    wanted = copy.copy(held[0]).apply(sent)

    def in_child():
        assert np.array_equal(held.pop().apply(sent), wanted)

    child = multiprocessing.get_context("fork").Process(target=in_child)
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.mark.parametrize("band", [0.5, 0.801, 0.828, 0.9, 0.954, 0.98])
def test_delays_are_exact_over_the_band_asked_for(band):
    """By the impulse response, at delays from every part of a sample and past 8,192."""
    frequencies = np.linspace(-band / 2, band / 2, 801)
    for delay in [*np.arange(0.03, 1, 0.07), 9000.37]:
        profile = fading.Profile([delay], [0], k_factors=math.inf)
        channel = fading.Channel(1, 0, profile, bandwidth_hz=band)
        response = channel.apply(np.eye(1, int(delay) + 300)[0])[int(delay) :]
        times = np.arange(300) - channel.latency() - delay % 1
        assert (
            abs(np.exp(-2j * np.pi * np.outer(frequencies, times)) @ response - 1).max()
            < DELAY_ERROR
        )
    assert channel.latency() == max(10, math.ceil(2 / (1 - band) - 1e-6))


def test_a_wide_band_slides_and_transforms():
    times, profile = np.arange(50_000), fading.Profile([1e-6], [0], k_factors=math.inf)
    channel = fading.Channel(1e6, 0, profile, bandwidth_hz=0.98e6)
    channel.set_delays_s([3e-6], ramp_s=0.05)
    out = channel.apply(np.exp(0.98j * np.pi * times))
    assert abs(out - np.exp(0.98j * np.pi * (times - 101 - 4e-5 * times)))[300:].max() < DELAY_ERROR
    direct, quick = (
        fading.Channel(20e6, 5, "EPA", bandwidth_hz=19.1e6, max_latency_s=each)
        for each in (None, 1e-4)
    )
    late, sent = quick.batch_latency(), white_noise(20000)
    assert power(quick.apply(sent)[late:] - direct.apply(sent)[:-late]) < 1e-5


def applied(folder, capsys, sent, *flags):
    sent.astype(np.complex64).tofile(folder / "in.cf32")
    flags = ["--samp-rate", "23.04M", "--profile", "TDLC300-100", *flags]
    assert cli.main(["apply", str(folder / "in.cf32"), str(folder / "out.cf32"), *flags]) == 0
    return np.fromfile(folder / "out.cf32", np.complex64), capsys.readouterr().err


def test_apply_takes_the_extra_latency_out_and_warns_of_a_wide_signal(tmp_path, capsys):
    spectrum = np.fft.fft(white_noise(100_000))
    narrow, wide = (
        np.fft.ifft(spectrum * (abs(np.fft.fftfreq(spectrum.size)) < edge))
        for edge in (0.39, 0.414)
    )
    wanted, warning = applied(tmp_path, capsys, narrow)
    found, _ = applied(tmp_path, capsys, narrow, "--max-latency-s", "2e-4", "--threads", "2")
    assert 0 < power(found - wanted) < 1e-5 * power(wanted)
    assert "beyond" not in warning
    advice = applied(tmp_path, capsys, wide)[1].split("give ")[1].split()[:2]
    assert 0.828 <= float(advice[1]) / 23.04e6 < 0.86
    assert "beyond" not in applied(tmp_path, capsys, wide, *advice)[1]
