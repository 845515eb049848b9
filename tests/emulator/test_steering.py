# SPDX-License-Identifier: GPL-3.0-or-later
"""The control socket: what it shows, and what it changes."""

import json
import math

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.emulator import state

from tests.emulator.emulation import (
    A_TO_B,
    ONE_WAY,
    STILL,
    ask,
    engine_for,
    heard_at_b,
    receive,
    receiver,
    running,
    send,
    sender,
)
from tests.support import (
    FLOAT_ERROR,
    SIGMAS,
    power,
    white_noise,
)


def test_the_state_tells_the_level_and_the_snr_that_are_heard(tmp_path):
    nodes = {"a": (1, 0), "c": (1, 0), "b": (0, 1, {"noise_db": -40, "gain_db": -2})}
    links = [
        A_TO_B | STILL | {"gain_db": -3, "backoff_db": 1, "noise_db": -38},
        {"from": "c", "to": "b", "gain_db": -10, **STILL},
    ]
    engine, count = engine_for(tmp_path, nodes, links), 50_000
    tones = 0.1 * np.exp(2j * np.pi * np.outer([0.01, 0.02], np.arange(count)))
    heard = heard_at_b(tmp_path, engine, dict(zip("ac", tones, strict=True)))[0]
    amplitudes = tones.conj() @ heard / count / 0.01
    signals, noise = 0.01 * abs(amplitudes) ** 2, power(heard - amplitudes @ tones)
    whole = ask(engine, {})
    error_db = SIGMAS * 10 * math.log10(math.e) * math.sqrt((1 + 2 * noise / signals[1]) / count)
    for found, signal in zip(
        [*whole["links"].values(), whole["nodes"]["b"]], [*signals, sum(signals)], strict=True
    ):
        assert found["snr_db"] == pytest.approx(10 * math.log10(signal / noise), abs=error_db)
        assert found["output_db"] == pytest.approx(10 * math.log10(signal), abs=error_db)
    assert whole["links"]["a:b"]["input_db"] == pytest.approx(-20, abs=FLOAT_ERROR * 9)


def test_the_level_that_is_told_includes_the_loss_along_a_trajectory(tmp_path):
    falling = fading.Trajectory([0, 0.001, 0.002], gains_db=[0, -12, -12])
    steady = {"k_factors": math.inf, "dopplers_hz": 0, "normalize": False}
    fading.Profile([0], [0], trajectories=falling, **steady).save(tmp_path / "p.json")
    engine = engine_for(tmp_path, ONE_WAY, [A_TO_B | {"profile": "p.json"}])
    heard = heard_at_b(tmp_path, engine, {"a": np.ones(20_000)})[0]
    assert power(heard[-100:]) == pytest.approx(10**-1.2, rel=FLOAT_ERROR)
    assert ask(engine, {})["output_db"] == pytest.approx(-12, abs=FLOAT_ERROR * 9)


def test_a_shell_script_steers_links_and_nodes(tmp_path, capsys):
    steering = f"ipc://{tmp_path}/control"
    links = [{"from": "base", "to": "ue", "profile": "EPA5", "two_way": True}]
    engine = engine_for(tmp_path, {"base": (1, 1), "ue": (1, 1)}, links, control=steering)

    def command(*words, status=0):
        assert cli.main(["control", "--control", steering, "--timeout-s", "60", *words]) == status
        return capsys.readouterr()[status].strip()

    with running(engine):
        command("--link", "base:ue", "gain_db=-7", "profile=ETU", "doppler_hz=0.3k")
        assert command("--link", "ue:base", "--get", "gain_db") == "-7.0"
        assert command("--node", "ue", "noise_db=-30", "--get", "noise_db") == "-30.0"
        whole = json.loads(command("--json"))
        assert (whole["nodes"]["base"]["noise_db"], whole["nodes"]["ue"]["present"]) == (
            None,
            False,
        )
        assert "ETU" in command()
        for words, cause in (
            (["gain_db=1"], "base:ue, ue:base"),
            (["--link", "base-ue"], "the nearest is base:ue"),
            (["--node", "ue", "doppler_hz=5"], "a node has only"),
            (["--link", "base:ue", "gain_db=900"], "gain_db must be from"),
            (["--link", "base:ue", "samp_rate=2M"], "one rate"),
            (["--link", "base:ue", "gain_db"], "KEY=VALUE"),
            (["--link", "base:ue", "--get", "gain"], "gain_db"),
        ):
            assert cause in command(*words, status=1)
        assert state.figures(engine.cell)["waiting_for"] == ["base", "ue"]
    assert engine.channels()["base:ue"].doppler_hz() == 300
    assert "no answer" in command("--timeout-s", "0.01", status=1)


CELL = {"base": (1, 1), "car": (1, 1), "bus": (1, 1)}
LINKS = [
    {"from": "base", "to": "car", "profile": "EPA5", "two_way": "independent"},
    {"from": "base", "to": "bus", "profile": "EVA70", "two_way": True},
]


def gains_db(engine):
    return [each.gain_db() for each in engine.channels().values()]


def test_the_command_steers_several_links_and_nodes_at_once(tmp_path, capsys):
    engine = engine_for(tmp_path, CELL, LINKS, control=(steering := f"ipc://{tmp_path}/control"))
    words = ["control", "--control", steering, "--link", "base:car", "--link", "car:base"]
    with running(engine):
        assert cli.main([*words, "--node", "bus", "gain_db=-20", "--get", "gain_db"]) == 0
        assert capsys.readouterr().out.split() == ["-20.0"] * 3
        assert cli.main(words) == 0
    assert capsys.readouterr().out.count("| -20 ") == 2
    assert gains_db(engine) == [-20, -20, 0, 0]


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({"link": ["base:car", "base:bus"], "gain_db": -9, "powers_db": [0] * 7}, "base:bus: "),
        ({"link": ["base:car", "base:van"], "gain_db": -9}, "unknown link"),
        ({"link": "base:car", "node": "car", "gain_db": -9, "doppler_hz": 9}, "a node has only"),
        ([{"link": "base:car", "gain_db": -9}, {"node": "car", "noise_db": 9e9}], "car: noise_db"),
        ([{"link": "base:car", "gain_db": -9}, {"link": "car:base"}, {"gain_db": 1}], "name a"),
        (  # each would do alone, but the two directions are one channel
            [
                {"link": "base:bus", "gain_db": -9, "profile": "EPA"},
                {"link": "bus:base", "powers_db": [0] * 9},
            ],
            "powers_db",
        ),
    ],
)
def test_a_request_that_one_link_refuses_changes_none(tmp_path, request_, cause):
    engine = engine_for(tmp_path, CELL, LINKS, control=f"ipc://{tmp_path}/control")
    assert cause in ask(engine, request_)["error"]
    assert gains_db(engine) == [0] * 4


def test_both_directions_of_a_reciprocal_link_take_what_they_share_once(tmp_path):
    engine = engine_for(tmp_path, CELL, LINKS)
    request = {"link": ["base:bus", "bus:base"], "gain_db": -9, "noise_db": -30, "at_sample": 5}
    assert ask(engine, request)["ok"]
    once = engine_for(tmp_path, CELL, LINKS).channels()
    once["base:bus"].configure(gain_db=-9, noise_db=-30, at_sample=5)
    once["bus:base"].configure(noise_db=-30, at_sample=5)
    for name in ("base:bus", "bus:base"):
        ours, sent = engine.channels()[name], white_noise(3000)
        assert ours._channel.scheduled() == once[name]._channel.scheduled()
        assert np.array_equal(ours.apply(sent), once[name].apply(sent))


def test_the_state_has_what_is_in_force_beside_its_target(tmp_path, capsys):
    link = A_TO_B | {"profile": "EVA70", "max_delay_s": 3e-5}
    nodes, steering = {"a": (1, 0), "b": (0, 1, {"noise_db": -40})}, f"ipc://{tmp_path}/control"
    engine = engine_for(tmp_path, nodes, [link], control=steering)
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as rx:

        def after(request):
            assert ask(engine, request)["ok"]
            send(tx, white_noise(25_000))
            receive(rx, 25_000)
            return ask(engine, {})

        ask(engine, {"node": "b", "gain_db": 4, "ramp_s": 0.1})
        found = after({"gain_db": -20, "doppler_hz": 270, "ramp_s": 0.1})
        for key, now, target in (("gain_db", -5, -20), ("doppler_hz", 120, 270)):
            assert (found["in_force"][key], found[key]) == pytest.approx((now, target))
        for words, shown in (([], "-5 (target -20)"), (["--get", "in_force.gain_db"], "-5.0")):
            assert cli.main(["control", "--control", steering, *words]) == 0
            assert shown in capsys.readouterr().out
        node = found["nodes"]["b"]
        assert (node["in_force"]["gain_db"], node["gain_db"]) == pytest.approx((1, 4))
        found = after({"profile": "HST-750"})  # which begins far from the mast
        assert found["doppler_hz"] == found["in_force"]["doppler_hz"] == pytest.approx(750, abs=1)


def test_a_ramp_that_is_asked_for_during_silence_begins_with_the_next_sample(tmp_path):
    engine = engine_for(tmp_path, ONE_WAY, [A_TO_B | STILL | {"max_delay_s": 1e-5}])
    with running(engine), sender(tmp_path, "a") as tx, receiver(tmp_path, "b") as rx:
        send(tx, np.zeros(20_000))
        receive(rx, 20_000)
        assert ask(engine, {"gain_db": -20, "ramp_s": 0.004})["ok"]
        send(tx, np.ones(5000))
        levels_db = 20 * np.log10(abs(receive(rx, 5000)[1000::1000]))
    assert levels_db == pytest.approx([-5, -10, -15, -20], abs=0.01)


@pytest.mark.parametrize("clips", [False, True])
def test_samples_over_full_scale_count_only_where_they_clip(tmp_path, clips):
    engine = engine_for(tmp_path, {"a": (1, 0), "b": (0, 1, {"clips": clips})}, [A_TO_B | STILL])
    heard = heard_at_b(tmp_path, engine, {"a": white_noise(5000)})
    beyond = np.count_nonzero(np.maximum(abs(heard.real), abs(heard.imag)) > 1)
    assert beyond > 0 and state.figures(engine.cell)["over_full_scale"] == beyond * clips
