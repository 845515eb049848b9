# SPDX-License-Identifier: GPL-3.0-or-later
"""Every route takes the same changes, in the forms in which people send them."""

import json
import math

import numpy as np
import pmt
import pytest
from gnuradio import fading
from gnuradio.fading.channel.settings import CHANGE_KEYS
from gnuradio.fading.emulator import control

from tests.emulator.emulation import engine_for
from tests.support import run, tag, through, white_noise

OWN = {"delays_us": [0, 2], "powers_db": [0, -3], "spectra": ["flat", "jakes"], "k_factors": [0, 2]}
CHANGES = [
    {"profile": OWN, "ramp_s": 1e-4},
    {"model": {"name": "arma", "order": 4}, "seed": 5, "samp_rate": 2e6},
    {"correlation": [[1, 0.5], [0.5, 1]], "k_factor": 3, "los_doppler_ratio": -0.2},
    {"random_los_phase": True},
    {"delays_s": [0, 1e-6, 2e-6], "powers_db": [0, -1, -2], "speed_kmh": 90, "carrier_hz": 2e9},
    {"profile": "TDL-B", "delay_spread_s": 1e-7, "model": "fitted", "doppler_hz": 400},
    {"snr_db": 9, "snr_bandwidth_hz": 1e5, "input_db": -2, "frequency_offset_hz": 50},
    {"measure_input": True, "gain_db": -1, "backoff_db": 2, "frozen": True},
    {
        "delays_s": [1e-7] * 23,
        "shadowing_db": 3,
        "shadowing_s": 1e-3,
        "block_length": 99,
        "redraw": True,
    },
    {"noise_db": None, "reset": True, "frozen": False, "bypassed": True},
]
ARGUMENTS = (1e6, 50, "EVA", 1, 2)


def test_every_route_takes_every_change(tmp_path):
    assert {key for each in CHANGES for key in each} | {"at_s", "at_sample"} == set(CHANGE_KEYS)
    sent = white_noise(9000)
    timed = [each | {"at_sample": 1000 * n + 510} for n, each in enumerate(CHANGES)]
    setters = fading.Channel(*ARGUMENTS)
    for each in timed:
        setters.configure(**each)
    wanted = setters.apply([sent])

    link = {"from": "a", "to": "b", "doppler_hz": 50, "profile": "EVA", "seed": 0}
    engine = engine_for(tmp_path, {"a": (1, 0), "b": (0, 2)}, [link])
    assert control.answer(engine.cell, json.dumps(timed).encode())["ok"]
    assert np.array_equal(engine.channels()["a:b"].apply([sent]), wanted)
    tags = [tag(1000 * n + 500, "fading_cmd", each) for n, each in enumerate(CHANGES)]
    assert np.array_equal(
        through(fading.mimo_channel(*ARGUMENTS), sent, outputs=2, tags=tags), wanted
    )
    block = fading.mimo_channel(*ARGUMENTS)
    block._post(pmt.intern("cmd"), pmt.to_pmt(timed))
    assert np.array_equal(through(block, sent, outputs=2), wanted)

    (tmp_path / "own.json").write_text(json.dumps(OWN))
    (tmp_path / "s.json").write_text(json.dumps([timed[0] | {"profile": "own.json"}, *timed[1:]]))
    from_file = fading.Channel(*ARGUMENTS)
    from_file.schedule(fading.load_schedule(tmp_path / "s.json"))
    assert np.array_equal(from_file.apply([sent]), wanted)


def pair(key, value):
    return pmt.cons(pmt.intern(key), pmt.intern(value) if isinstance(value, str) else value)


@pytest.mark.parametrize(
    ("message", "name", "wanted"),
    [
        (pair("doppler_hz", "30"), "doppler_hz", 30),
        (pair("gain_db", " -1.5e1 "), "gain_db", -15),
        (pair("k_factor", "inf"), "k_factor", math.inf),
        (pair("noise_db", "None"), "noise_db", None),
        (pair("seed", "-9007199254740993"), "seed", -9007199254740993),
        (pair("frozen", pmt.from_double(1)), "frozen", True),
        (pair("frozen", "True"), "frozen", True),
        (pair("powers_db", "[0, -3]"), "powers_db", (0, -3)),
        (pair("powers_db", pmt.init_s16vector(2, [0, -3])), "powers_db", (0, -3)),
        (pair("powers_db", pmt.list2(pmt.from_long(0), pmt.from_double(-3))), "powers_db", (0, -3)),
        (pmt.list2(pmt.intern("gain_db"), pmt.from_long(-4)), "gain_db", -4),
        (pmt.to_pmt(("gain_db", -4)), "gain_db", -4),
        (pmt.list1(pmt.to_pmt({"gain_db": -4})), "gain_db", -4),
        (pair("model", pmt.to_pmt({"name": "arma"})), "model", fading.Arma()),
    ],
)
def test_messages_as_widgets_send_them(message, name, wanted):
    block = fading.multipath_channel(1e6, 5, fading.Profile([0, 1e-6], [0, 0]), noise_db=-9)
    block._post(pmt.intern("cmd"), message)
    through(block, np.ones(9))
    assert (getattr(block, name)(), block.last_refusal()) == (wanted, "")


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('{"gain_db": "loud"}', "gain_db must be a real number"),
        ('{"gain_db": 1, "gain_db": 2}', "'gain_db' is given twice"),
        ('{"gain_db": 900}', "gain_db must be from"),
        ('{"at_s": 2, "powers_db": [0, 0]}', "each of the 1 paths"),
        ('{"gian_db": 1}', "gain_db"),
        ('{"n_rx": 2}', "fixed"),
        ('{"profile": "absent.csv"}', "no profile file"),
        ("7", "must be a dict"),
    ],
)
def test_a_fault_in_a_schedule_names_the_file_and_the_entry(
    tmp_path, monkeypatch, capsys, entry, cause
):
    from gnuradio.fading import cli

    monkeypatch.chdir(tmp_path)
    np.ones(9, np.complex64).tofile("in.cf32")
    (tmp_path / "drive.json").write_text(f'[{{"at_s": 1, "gain_db": -3}}, {entry}]')
    flags = ["--samp-rate", "1e3", "--doppler-hz", "5", "--schedule", "drive.json"]
    assert cli.main(["apply", "in.cf32", "out.cf32", *flags]) == 1
    error = capsys.readouterr().err
    assert "drive.json: entry 2" in error
    assert cause in error


def test_a_schedule_takes_a_flat_channel_to_etu(tmp_path):
    sent = white_noise(9000)
    sent.tofile(tmp_path / "in.cf32")
    (tmp_path / "s.json").write_text('[{"at_s": 0.001, "profile": "ETU"}]')
    flags = ["--samp-rate", "1.92e6", "--doppler-hz", "70", "--schedule", "s.json"]
    run("gr_fading", "apply", "in.cf32", "out.cf32", *flags, cwd=tmp_path)
    channel = fading.Channel(1.92e6, 70, max_delay_s=5e-6)
    channel.set_profile("ETU", at_sample=1920)
    assert np.array_equal(np.fromfile(tmp_path / "out.cf32", np.complex64), channel.apply(sent))
