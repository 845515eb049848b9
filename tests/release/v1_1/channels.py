# SPDX-License-Identifier: GPL-3.0-or-later
"""One channel of each kind that release 1.1 added, and the part of its output that is kept."""

import math

import numpy as np
from gnuradio import blocks, fading, gr

from tests.support import tag

from ..samples import COUNT, chirps, emitted, kept

THREE = fading.Profile([0, 1.3e-6, 7e-6], [0, -2, -5])
WHOLE = fading.Profile([0, 3e-6], [0, -3])
DRIFT = fading.Trajectory(
    [0, 0.002, 0.004, 0.004, 0.007],
    delays_s=[0, 4e-6, 1e-6, 6e-6, 0],
    gains_db=[0, -3, 2, -1, 0],
    phases_rad=[0, 2, 9, 1, 0],
    shifts_hz=[200, -300, 0, 50, 200],
    repeats=True,
    start_step_s=0.001,
)
MOVING = fading.Profile(
    [0, 2.5e-6, 4e-6], [0, -1, -4], k_factors=[0, math.inf, 2], trajectories=[None, DRIFT, DRIFT]
)
ANGLED = fading.Profile(
    [0, 1.4e-6],
    [0, -2],
    k_factors=[5, 1],
    los_doppler_ratios=[0.7, -0.4],
    los_matrix=[fading.los_matrix(2, 3, departure_deg=a, arrival_deg=50 - a) for a in (20, -35)],
)
# With paths enough for FFTs to pay.
MANY = fading.Profile(
    np.arange(10) * 2.1e-7,
    -np.arange(10),
    k_factors=[5, 0, 1] + [0] * 7,
    los_matrix=fading.los_matrix(2, 3, departure_deg=20, arrival_deg=30),
)
# For EVA at 30.72 MS/s: a batch of one FFT; and two batches in flight, which takes six FFTs.
ONE_BATCH, TWO_BATCHES = {"max_latency_s": 3e-5}, {"max_latency_s": 2e-4}


def triangle():
    # Rounded, so that it is the same whatever the processor's sine.
    return fading.Spectrum.of(lambda f: np.round(np.maximum(0, 1 - abs(f - 0.2) / 0.8), 3))


def stored_profile():
    """It uses every key of version 2."""
    return fading.Profile(
        [0, 3.1e-7, 2e-6, 5e-6],
        [0, -1.5, -9, -math.inf],
        spectra=["jakes", "gaus1", "flat", "jakes"],
        k_factors=[4, 0, math.inf, 0],
        los_doppler_ratios=[0.7, 0, -0.25, 0],
        phases_rad=[0.5, 0, -2, 0],
        shifts_hz=[0, 120, -45, 0],
        dopplers_hz=[None, 410, None, 0],
        los_matrix=[[1, 1j], [-0.6 + 0.8j, -1]],
        trajectories=[None, DRIFT, fading.Trajectory([0, 0.01], gains_db=[0, -math.inf]), None],
        doppler_hz=35,
        sets_doppler=True,
        normalize=False,
        name="stored",
        standard="none",
    )


def scheduled(channel, *changes):
    channel.schedule(changes)
    return channel


def usual(*changes, **arguments):
    usually = {"samp_rate": 1e6, "doppler_hz": 300, "profile": THREE}
    return scheduled(fading.Channel(**usually | arguments), *changes)


def with_ffts(*changes, kind=fading.Channel, **arguments):
    usually = {"samp_rate": 30.72e6, "doppler_hz": 70, "profile": "EVA", "max_latency_s": 1e-4}
    channel = scheduled(kind(**usually | arguments), *changes)
    assert channel.batch_latency()
    return channel


def burst_level(times):
    """With gaps of a low floor and of zeros, for the meter to work on."""
    return np.select([times % 2900 > 2500, times % 2900 > 2100], [0, 0.003], 0.5)


def bursts(n_tx, count=COUNT, first=0):
    times = np.arange(first, first + count)
    return chirps(n_tx, count, first) * burst_level(times) * (1 + 0.5 * np.sin(times / 37))


def of_bursts(channel):
    return kept(channel.apply(bursts(channel.n_tx())), channel.latency())


def of_audio(channel):
    return kept(channel.apply(chirps(1)[0].real), channel.latency())


def of_audio_block(block):
    flowgraph, sink = gr.top_block(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_f(chirps(1)[0].real.tolist()), block, sink)
    flowgraph.run()
    return kept(np.array(sink.data(), np.float32), block.latency())


def gains_of(channel):
    return kept(channel.apply_with_gains(chirps(channel.n_tx()))[1], channel.latency(), step=499)


def of_trials(channel, count=600, seeds=None, gains=False):
    """Two calls, because the second takes other seeds."""
    sent = np.array([bursts(channel.n_tx(), count, first) for first in (0, 300, 600)])
    calls = [channel.apply_trials(sent, seeds, with_gains=True)[gains] for _ in range(2)]
    return kept(np.array(calls), channel.latency(), step=count // (3 if gains else 20))


def in_packets(block):
    tags = [tag(at, "packet_len", 900) for at in (0, 700, 2500, 2510, 9000)]
    return emitted(block, [*tags, tag(6000, "fading_cmd", {"redraw": True})])


def _satellite():
    times_s = np.linspace(0, 0.02, 21)
    range_m = np.hypot(300, 7500 * (times_s - 0.006))[:, None] * [1, 1.5]
    return fading.Profile.from_tracks(
        times_s, range_m / 3e8, -20 * np.log10(range_m), carrier_hz=2e9
    )


def _named(samp_rate, name, *antennas):
    return lambda: emitted(fading.Channel(samp_rate, None, name, *antennas, seed=4))


_SNR = {"snr_db": 10, "input_db": -2}
_SHADOWED = {"shadowing_db": 6, "shadowing_s": 0.002}
_BLOCKS = {"doppler_hz": None, "block_length": 700}
_PACKETS = {"block_length": 1500, "length_tag_key": "packet_len"}
_FFT_CHANGES = (
    {"at_sample": 1000, "gain_db": -6},
    {"at_sample": 3000, "profile": "ETU", "ramp_s": 5e-5},
    {"at_sample": 6000, "seed": 5, "ramp_s": 3e-5},
    {"at_sample": 7500, "doppler_hz": 200},
)

CASES = {
    "audio": lambda: of_audio(
        fading.AudioChannel(8000, None, "CCIR520_poor", snr_db=10, snr_bandwidth_hz=3000)
    ),
    "audio_offset": lambda: of_audio(fading.AudioChannel(48000, 5, frequency_offset_hz=-30)),
    "audio_block": lambda: of_audio_block(fading.audio_channel(8000, None, "MPP", noise_db=-20)),
    "snr_measured": lambda: of_bursts(usual(snr_db=5)),
    "snr_measured_mimo": lambda: of_bursts(usual(n_tx=2, n_rx=2, snr_db=5, snr_bandwidth_hz=2e5)),
    "snr_measured_anew": lambda: of_bursts(
        usual({"at_sample": 7000, "measure_input": True}, snr_db=5)
    ),
    "snr_given": lambda: emitted(usual(**_SNR, snr_bandwidth_hz=3e5, gain_db=-3, backoff_db=6)),
    "snr_ramp": lambda: emitted(usual({"at_sample": 4000, "snr_db": 0, "ramp_s": 0.003}, **_SNR)),
    "snr_source": lambda: emitted(fading.fading_source(1e4, 70, snr_db=10)),
    "offset": lambda: emitted(fading.flat_channel(1e6, 70, frequency_offset_hz=1234.5)),
    "offset_ramp": lambda: emitted(
        usual({"at_sample": 3000, "frequency_offset_hz": -9e3, "ramp_s": 0.004})
    ),
    "shadowing": lambda: emitted(usual(**_SHADOWED, noise_db=-20)),
    "shadowing_changes": lambda: emitted(
        usual(
            {"at_sample": 3000, "shadowing_db": 2, "ramp_s": 0.002},
            {"at_sample": 6000, "shadowing_s": 5e-4},
            {"at_sample": 9000, "frozen": True},
            **_SHADOWED,
        )
    ),
    "blocks": lambda: emitted(usual(**_BLOCKS)),
    "blocks_mimo": lambda: emitted(usual(**_BLOCKS, n_tx=2, n_rx=2, correlation="high")),
    "blocks_flat_changes": lambda: emitted(
        usual(
            {"at_sample": 1000, "block_length": 900},
            {"at_sample": 4000, "redraw": True},
            {"at_sample": 9000, "block_length": None},
            profile=None,
        )
    ),
    "length_tags": lambda: in_packets(fading.multipath_channel(1e6, None, THREE, **_PACKETS)),
    "length_tags_flat": lambda: in_packets(fading.flat_channel(1e6, None, **_PACKETS)),
    "trajectory": lambda: emitted(usual(profile=MOVING)),
    "trajectory_gains": lambda: gains_of(usual(profile=MOVING)),
    "tracks": lambda: emitted(fading.Channel(1e6, None, _satellite())),
    "train": _named(4000, "HST-750", 2, 2),
    "train_base": _named(4000, "HST3"),
    "train_sfn": _named(4000, "HST-SFN-872"),
    "train_dps": _named(2000, "HST-DPS-870"),
    "moving_umts": _named(3.84e6, "moving-UMTS"),
    "moving_lte": _named(1.92e6, "moving-LTE-1"),
    "birth_death": _named(2e4, "birth-death"),
    "slide": lambda: emitted(
        usual({"at_sample": 2000, "delays_s": [1e-6, 9.5e-6, 3e-5], "ramp_s": 0.007})
    ),
    "los_matrix": lambda: emitted(usual(profile=ANGLED, n_tx=2, n_rx=3)),
    "los_static": _named(1e6, "static", 4, 2),
    "taps": lambda: emitted(
        usual(doppler_hz=None, profile=fading.Profile.from_taps([1, 0.5j, 0, -0.2], 1e6))
    ),
    "stored": lambda: emitted(fading.Channel(1e6, None, stored_profile(), 2, 2)),
    "wide_band": lambda: emitted(usual(bandwidth_hz=0.96e6)),
    "widest_band": lambda: emitted(usual(bandwidth_hz=0.98e6, profile=MOVING)),
    "fft": lambda: emitted(with_ffts(noise_db=-20)),
    "fft_gains": lambda: gains_of(with_ffts()),
    "fft_one_batch": lambda: emitted(with_ffts(**ONE_BATCH)),
    "fft_two_batches": lambda: emitted(with_ffts(**TWO_BATCHES, threads=2)),
    "fft_two_batches_2x2_gains": lambda: gains_of(with_ffts(**TWO_BATCHES, n_tx=2, n_rx=2)),
    "fft_wide_band": lambda: emitted(with_ffts(bandwidth_hz=29e6)),
    "fft_changes": lambda: emitted(with_ffts(*_FFT_CHANGES)),
    "fft_changes_gains": lambda: gains_of(with_ffts(*_FFT_CHANGES)),
    "fft_offset_shadowing": lambda: emitted(with_ffts(**_SHADOWED, frequency_offset_hz=5e3)),
    "fft_blocks": lambda: emitted(with_ffts(doppler_hz=None, block_length=4000)),
    "fft_2x2": lambda: emitted(with_ffts(n_tx=2, n_rx=2, correlation="medium", **_SNR)),
    "fft_2x2_gains": lambda: gains_of(with_ffts(n_tx=2, n_rx=2, correlation="medium")),
    "fft_4x2_block": lambda: emitted(with_ffts(kind=fading.mimo_channel, n_tx=4, n_rx=2)),
    "fft_2x4_uplink": lambda: emitted(with_ffts(n_tx=2, n_rx=4, correlation="high", link="uplink")),
    "fft_4x4_threads": lambda: emitted(
        with_ffts(
            samp_rate=122.88e6,
            profile="TDL-C",
            delay_spread_s=3e-7,
            n_tx=4,
            n_rx=4,
            max_latency_s=4e-5,
            threads=2,
        )
    ),
    "fft_los_matrix": lambda: emitted(with_ffts(profile=MANY, n_tx=2, n_rx=3)),
    "fft_reverse": lambda: emitted(with_ffts(n_tx=2, n_rx=3, noise_db=-10).reverse()),
    "fft_trials": lambda: of_trials(with_ffts(**ONE_BATCH), count=2400),
    "threads": lambda: emitted(usual(n_tx=4, n_rx=4, threads=3, noise_db=-10)),
    "reverse": lambda: emitted(usual(profile=ANGLED, n_tx=2, n_rx=3, **_SNR).reverse()),
    "reverse_gains": lambda: gains_of(usual(n_tx=2, n_rx=4, correlation="medium").reverse()),
    "reverse_block": lambda: emitted(
        fading.mimo_channel(1e6, 300, THREE, 2, 1, noise_db=-10).reverse()
    ),
    "trials": lambda: of_trials(usual(snr_db=10)),
    "trials_gains": lambda: of_trials(usual(n_tx=2, n_rx=2), gains=True),
    "trials_seeds": lambda: of_trials(usual(**_BLOCKS), seeds=[3, -1, 2**70]),
}
