# SPDX-License-Identifier: GPL-3.0-or-later
"""Channels that release 1.1 pickled in mid-stream, and how they went on.

Its snapshot is a dump of the kernel's members, so each member matters to some case here.
"""

import functools
import io
import json
import lzma
import math
import pickle
import tarfile
from pathlib import Path

import numpy as np
from gnuradio import fading

from .. import facts
from ..samples import chirps
from . import channels
from .channels import (
    ANGLED,
    MANY,
    MOVING,
    ONE_BATCH,
    THREE,
    TWO_BATCHES,
    WHOLE,
    scheduled,
    usual,
    with_ffts,
)

ARCHIVE = Path(__file__).with_name("pickles.tar.xz")
TAKEN = 3001  # a prime, and so inside any frame or batch
# The first samples come from the saved delay lines and frames, so all of those are kept.
_LATER, _REPLAYED = np.r_[:40, 40:8000:53], np.r_[:5000:97]
_GAINS = np.r_[0:3, 17:8000:331]


def _sent(channel, count, first):
    """It repeats between its gaps, so that the saved delay lines compress."""
    times = np.arange(first, first + count)
    period = chirps(channel.n_tx(), 61, first=700) * (1 + 0.5 * np.sin(np.arange(61)))
    samples = period[:, times % 61] * channels.burst_level(times)
    return samples[0].real if isinstance(channel, fading.AudioChannel) else samples


def after(channel, count=TAKEN, *, gains=False, then=None):
    """`channel`, once it has run on; `then` is a change that the stream has yet to meet."""
    apply = channel.apply_with_gains if gains else channel.apply
    apply(_sent(channel, count, channel.position()))
    if then:
        channel.configure(**then)
    return channel


def goes_on(channel, name):
    """The arrays and the facts of its future: as it is, and after a reset, which needs its seed."""
    arrays, told = {}, {"loaded": facts.of_channel(channel)}
    if name in WITH_TRIALS:
        arrays["trials"] = channels.of_trials(channel)
    sent = _sent(channel, 8000, channel.position())
    if name in OUTPUT_ONLY:
        out = channel.apply(sent)
    else:
        out, gains = channel.apply_with_gains(sent)
        arrays["gains"] = gains[..., _GAINS].ravel()
    arrays["output"] = out[..., _LATER]
    told["later"] = facts.of_channel(channel)
    if name in WITH_REVERSE:
        back = channel.reverse()
        arrays["reverse"] = back.apply(_sent(back, 5000, 0))[..., _REPLAYED]
        del back  # a change would wait for it
    channel.reset()
    late = channel.batch_latency()
    arrays["replayed"] = channel.apply(_sent(channel, late + 5000, 0))[..., late + _REPLAYED]
    return arrays, {} if name in OUTPUT_ONLY else told


def _ramp(at_sample=2000, ramp_s=0.004, **change):
    return change | {"at_sample": at_sample, "ramp_s": ramp_s}


def _of_model(model):
    return lambda: after(usual(doppler_hz=7000, profile=WHOLE, model=model(), seed=3))


def _steady():
    channel = usual(snr_db=5)
    channel.apply(np.full(20011, 0.2))
    assert channel.readings()["input_held"]
    return channel


def _trials_run():
    channel = usual(n_rx=2, snr_db=10)
    channels.of_trials(channel)
    return channel


def _first_of_a_pair():
    channel = usual(n_tx=2, noise_db=-10)
    back = after(channel.reverse(), 4500)
    back.configure(gain_db=-6, doppler_hz=900)  # waits in the one that is behind
    return after(channel)


def _fft(*changes, gains=True, count=TAKEN + 3000, then=None, **arguments):
    return lambda: after(with_ffts(*changes, **arguments), count, gains=gains, then=then)


_SIGHTS = fading.Profile([0, 2.2e-6, 5e-6], [0, -1, -3], k_factors=[3, math.inf, 0])
_OTHER_SIGHTS = fading.Profile(
    [0, 3.7e-6, 5e-6, 9e-6],
    [-2, 0, -3, -1],
    k_factors=[1, 6, 0, math.inf],
    los_doppler_ratios=[-0.3, 0.5, 0, 0.9],
    phases_rad=[1, 0, 0, -2],
)
_SHADOWED = {"shadowing_db": 6, "shadowing_s": 0.002}
_BLOCKS = {"doppler_hz": None, "block_length": 700}
_IN_THE_BATCH = (
    _ramp(5990, 2e-5, gain_db=-6),
    _ramp(5995, 4e-5, profile="ETU"),
    {"at_sample": 6001, "doppler_hz": 200},
    _ramp(6010, 2e-5, seed=8),
)

CHANNELS = {
    "unused": lambda: usual(_ramp(profile=_SIGHTS), noise_db=-10),
    "flat": lambda: after(usual(profile=None, k_factor=2, los_doppler_ratio=-0.3, noise_db=-10)),
    "whole_delays": lambda: after(usual(profile=WHOLE, gain_db=9)),
    "slow": lambda: after(usual(doppler_hz=5)),
    "fast": lambda: after(usual(doppler_hz=2.3e5)),
    "no_doppler": lambda: after(usual(doppler_hz=0)),
    "far": lambda: after(usual(profile=fading.Profile([0, 9000.4e-6], [0, -2])), 9501),
    "wide_band": lambda: after(usual(bandwidth_hz=0.96e6)),
    "room": lambda: after(usual(profile=WHOLE, max_delay_s=3e-3), then=_ramp(4000, profile=THREE)),
    "frozen": lambda: after(
        usual(
            {"at_sample": 2000, "frozen": True},
            {"at_sample": 5000, "frozen": False},
            profile=MOVING,
            **_SHADOWED,
        )
    ),
    "after_reset": lambda: after(usual({"at_sample": 2500, "reset": True}, noise_db=-10)),
    "ramps": lambda: after(
        usual(
            _ramp(1500, doppler_hz=2000),
            _ramp(1800, gain_db=-6),
            _ramp(2100, backoff_db=3),
            _ramp(2400, powers_db=[-6, 0, -1]),
            _ramp(2700, k_factor=3),
            {"at_sample": 2900, "los_doppler_ratio": -0.5},
            noise_db=-20,
        )
    ),
    "just_set": lambda: after(usual(), then={"gain_db": -6, "k_factor": 2, "seed": 4}),
    "noise_ramp": lambda: after(usual(_ramp(noise_db=-3), noise_db=-20)),
    "noise_coming": lambda: after(usual(_ramp(snr_db=3), input_db=-6)),
    "snr_ramp": lambda: after(
        usual(_ramp(snr_db=0, input_db=-3, snr_bandwidth_hz=5e5), snr_db=12, input_db=-6)
    ),
    "snr_measuring": lambda: after(usual(snr_db=5, snr_bandwidth_hz=3e5, n_tx=2)),
    "snr_first_samples": lambda: after(usual(snr_db=5), 11),
    "snr_in_a_floor": lambda: after(usual(snr_db=5), 2411),
    "snr_in_zeros": lambda: after(usual(snr_db=5), 2509),
    "snr_held": _steady,
    "snr_measuring_anew": lambda: after(
        scheduled(_steady(), {"at_sample": 20500, "measure_input": True}), 1001
    ),
    "profile_fade": lambda: after(usual(_ramp(profile=_OTHER_SIGHTS), profile=_SIGHTS)),
    "profile_fades": lambda: after(
        usual(_ramp(1000, profile=_OTHER_SIGHTS), _ramp(2500, profile=MOVING), profile=_SIGHTS)
    ),
    "seed_fades": lambda: after(usual(_ramp(1000, seed=5), _ramp(2500, seed=6), profile=_SIGHTS)),
    "model_fade": lambda: after(usual(_ramp(model=fading.SumOfSinusoids()))),
    "correlation_fade": lambda: after(usual(_ramp(correlation="high"), n_tx=2, n_rx=2)),
    "every_kind_waiting": lambda: after(
        usual(
            _ramp(3500, 0.001, profile=ANGLED),
            _ramp(4000, 0.001, model=fading.Arma()),
            _ramp(4500, 0.001, correlation="medium", seed=2**80),
            _ramp(6000, 0.001, powers_db=[-3, 0], k_factor=1, los_doppler_ratio=0.2),
            _ramp(7100, 0.001, delays_s=[1e-6, 3e-6], frequency_offset_hz=800, backoff_db=2),
            _ramp(8200, 0.001, speed_kmh=90, carrier_hz=2e9, **_SHADOWED),
            {"at_sample": 10000, "reset": True},
            n_tx=2,
            n_rx=3,
        )
    ),
    "model_arma": _of_model(fading.Arma),
    "model_all_pole": _of_model(fading.AllPole),
    "model_yule_walker": _of_model(fading.YuleWalker),
    "model_custom": _of_model(lambda: fading.CustomArma([1, 1], [1, -0.875])),
    "model_complex": _of_model(lambda: fading.FittedArma(spectrum="gaus1")),
    "model_sinusoids": _of_model(fading.SumOfSinusoids),
    "model_idft": _of_model(lambda: fading.Idft(256)),
    "model_coarse": _of_model(lambda: fading.Arma(5, 10, 0.2)),
    "own_spectrum": lambda: after(usual(profile=_own_spectrum())),
    "shadowing": lambda: after(usual(**_SHADOWED)),
    "shadowing_ramp": lambda: after(usual(_ramp(shadowing_db=2, shadowing_s=5e-4), **_SHADOWED)),
    "shadowing_seed_fade": lambda: after(usual(_ramp(seed=5), **_SHADOWED)),
    "blocks": lambda: after(usual(**_BLOCKS, profile=_SIGHTS)),
    "blocks_before_an_edge": lambda: after(usual(**_BLOCKS), 2804),  # within the latency
    "blocks_redraw_due": lambda: after(usual(**_BLOCKS), then={"redraw": True}),
    "blocks_waiting": lambda: after(
        usual(
            {"at_sample": 3300, "redraw": True},
            {"at_sample": 5000, "block_length": 450},
            {"at_sample": 9000, "block_length": None, "doppler_hz": 300},
            **_BLOCKS,
        )
    ),
    "blocks_coming": lambda: after(usual({"at_sample": 4000, "block_length": 450}, profile=None)),
    "trajectory": lambda: after(usual(profile=MOVING, seed=2)),
    "train": lambda: after(fading.Channel(4000, None, "HST-750", 2, 2)),
    "slide": lambda: after(usual(_ramp(delays_s=[1e-6, 9.5e-6, 3e-5]))),
    "offset": lambda: after(usual(frequency_offset_hz=1234.5)),
    "offset_ramp": lambda: after(usual(_ramp(frequency_offset_hz=-9e3), frequency_offset_hz=500)),
    "speed": lambda: after(
        usual(
            _ramp(1500, speed_kmh=300),
            _ramp(2500, carrier_hz=3.5e9),
            doppler_hz=None,
            speed_kmh=50,
            carrier_hz=2e9,
        )
    ),
    "new_rate": lambda: after(
        usual(
            _ramp(1000, gain_db=-6),
            {"at_sample": 2000, "samp_rate": 1.5e6},
            {"at_s": 0.004, "doppler_hz": 900, "ramp_s": 0.001},
            {"at_s": 0.005, "samp_rate": 0.8e6},
            {"at_s": 0.007, "k_factor": 3},
            frequency_offset_hz=700,
        )
    ),
    "audio": lambda: after(
        fading.AudioChannel(8000, None, "CCIR520_poor", snr_db=10, frequency_offset_hz=12)
    ),
    "mimo": lambda: after(usual(n_tx=2, n_rx=2, correlation="medium", link="uplink", noise_db=-9)),
    "mimo_matrices": lambda: after(
        usual(
            profile=ANGLED,
            n_tx=2,
            n_rx=3,
            correlation=([[1, 0.5j], [-0.5j, 1]], 0.3 + 0.7 * np.eye(3)),
            threads=2,
        )
    ),
    "stored_profile": lambda: after(fading.Channel(1e6, None, channels.stored_profile(), 2, 2)),
    "reverse": lambda: after(
        usual(_ramp(4000, correlation="high"), n_tx=2, n_rx=4, noise_db=-6).reverse()
    ),
    "reverse_los_matrix": lambda: after(usual(profile=ANGLED, n_tx=2, n_rx=3).reverse()),
    "behind_its_reverse": _first_of_a_pair,
    "fft_one_batch": _fft(**ONE_BATCH, noise_db=-10, frequency_offset_hz=3e3, gain_db=6),
    "fft_two_batches": _fft(**TWO_BATCHES),
    "fft_one_batch_no_gains": _fft(**ONE_BATCH, gains=False),
    "fft_two_batches_no_gains": _fft(**TWO_BATCHES, gains=False, threads=2),
    "fft_long_batch": _fft(),
    "fft_two_batches_second_slot": _fft(**TWO_BATCHES, count=9001, threads=2),
    "fft_first_batch": _fft(count=301),
    "fft_one_batch_changes": _fft(*_IN_THE_BATCH, **ONE_BATCH),
    "fft_two_batches_changes": _fft(*_IN_THE_BATCH, **TWO_BATCHES),
    "fft_changes_no_gains": _fft(*_IN_THE_BATCH, **TWO_BATCHES, gains=False),
    "fft_just_set": _fft(**ONE_BATCH, then={"gain_db": -6, "k_factor": 2, "ramp_s": 2e-5}),
    "fft_profile_fade": _fft(_ramp(3000, 2e-4, profile="EPA"), **ONE_BATCH),
    "fft_mimo": _fft(profile=MANY, n_tx=2, n_rx=3, threads=2, max_latency_s=1e-5),
    "trials": _trials_run,
    "long_seed": lambda: after(usual(seed=2**100 + 7, noise_db=-10)),
    "negative_seed": lambda: after(usual(seed=-7)),
}
# Release 1.1 made no gains for a batch that it began without them.
OUTPUT_ONLY = {name for name in CHANNELS if name.endswith("no_gains")}
WITH_TRIALS = {"trials", "long_seed"}
WITH_REVERSE = {"mimo", "reverse"}


def _own_spectrum():
    return fading.Profile([0, 1e-6], [0, -3], spectra=["jakes", channels.triangle()])


PROFILES = {
    "plain": lambda: fading.profile("EVA70"),
    "trajectories": lambda: MOVING,
    "own_spectrum": _own_spectrum,
    "los_matrix": lambda: ANGLED,
    "standard_matrix": lambda: fading.profile("static"),
    "every_key": channels.stored_profile,
}


def through_profile(profile):
    n_rx, n_tx = np.shape(profile.los_matrix)[1:] if np.ndim(profile.los_matrix) else (2, 2)
    doppler_hz = 70 if profile.doppler_hz is None and None in profile.dopplers_hz else None
    return channels.emitted(fading.Channel(1e6, doppler_hz, profile, n_tx, n_rx))


@functools.cache
def stored():
    """The archive's files, by name."""
    with tarfile.open(ARCHIVE) as archive:
        return {each.name: archive.extractfile(each).read() for each in archive}


def _packed(arrays):
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def record():
    files = {}
    for name, make in CHANNELS.items():
        channel = make()
        files[f"channels/{name}.pickle"] = pickle.dumps(channel)
        arrays, told = goes_on(channel, name)  # the original, and not a copy
        files[f"channels/{name}.npz"] = _packed(arrays)
        files[f"channels/{name}.json"] = json.dumps(told).encode()
    for name, make in PROFILES.items():
        files[f"profiles/{name}.pickle"] = pickle.dumps(make())
        files[f"profiles/{name}.npz"] = _packed({"output": through_profile(make())})
        files[f"profiles/{name}.json"] = json.dumps(facts.plain(make())).encode()
    # One archive, because the pickles have most of their bytes in common.
    with tarfile.open(ARCHIVE, "w:xz", preset=9 | lzma.PRESET_EXTREME) as archive:
        for name in sorted(files, key=lambda name: Path(name).suffix):
            entry = tarfile.TarInfo(name)
            entry.size = len(files[name])
            archive.addfile(entry, io.BytesIO(files[name]))
