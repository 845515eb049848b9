# SPDX-License-Identifier: GPL-3.0-or-later
"""Settings as plain data. A later release may add to them, but must keep what was there."""

import dataclasses
import json
from collections.abc import Mapping

import numpy as np
import pytest
from gnuradio import fading

GETTERS = """samp_rate doppler_hz speed_kmh carrier_hz k_factor los_doppler_ratio
    frequency_offset_hz noise_db snr_db snr_bandwidth_hz input_db gain_db backoff_db shadowing_db
    shadowing_s block_length seed model profile delays_s powers_db correlation n_tx n_rx frozen
    latency batch_latency position over_full_scale readings""".split()  # noqa: SIM905


def plain(value):
    if isinstance(value, fading.Spectrum):
        return value.name if value.is_standard else [value.name, *value.values[::256]]
    if isinstance(value, fading.Trajectory):
        return plain(value.arguments())
    if dataclasses.is_dataclass(value):
        names = [each.name for each in dataclasses.fields(value) if each.name[0] != "_"]
        return {"type": type(value).__name__} | {n: plain(getattr(value, n)) for n in names}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    return [value.real, value.imag] if isinstance(value, complex) else value


def of_channel(channel):
    return {name: plain(getattr(channel, name)()) for name in GETTERS if hasattr(channel, name)}


def assert_holds(now, released, place=()):
    if isinstance(released, dict):
        assert released.keys() <= now.keys(), place
        for key, each in released.items():
            assert_holds(now[key], each, (*place, key))
    elif isinstance(released, list):
        assert len(now) == len(released), place
        for index, each in enumerate(released):
            assert_holds(now[index], each, (*place, index))
    elif isinstance(released, float):  # a measured level is a sum of float32 terms
        assert now == pytest.approx(released, rel=1e-5, abs=1e-12, nan_ok=True), place
    else:
        assert now == released, place


def write(path, table):
    """JSON with a line for each key."""
    lines = [f" {json.dumps(key)}: {json.dumps(each)}" for key, each in table.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def read(path):
    return json.loads(path.read_text())
