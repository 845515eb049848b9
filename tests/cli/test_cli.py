# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_fading command, but for the emulator and the doctor."""

import json
import os
import re
import shlex
import signal
import subprocess
import warnings

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli
from scipy.signal import lfilter

from tests.support import jakes_bound, run, wait_until, white_noise

CHANNEL = ["--samp-rate", "1e6", "--doppler-hz", "300", "--profile", "eva", "--seed", "3"]
PNG = b"\x89PNG"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs in this process, which saves importing SciPy for each call."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def call(*arguments, status=0):
        with warnings.catch_warnings():
            assert cli.main(list(map(str, arguments))) == status
        printed = capsys.readouterr()
        return (
            printed.err
            if status
            else json.loads(printed.out)
            if "--json" in arguments
            else printed.out
        )

    return call


def test_help_and_usage_errors():
    assert all(name in run("gr_fading", "--help").stdout for name in ("design", "emulate"))
    assert "required" in run("gr_fading", "apply", status=2).stderr


def test_design(command, tmp_path):
    found = command("design", "--model", "arma", "--order", 3, "--json", "--plot", "design.png")
    assert (found["g_mean_db"], found["g_max_db"]) == pytest.approx((1.9777, 1.9962), abs=0.002)
    assert np.sum(lfilter(found["b"], found["a"], np.eye(1, 9999)[0]) ** 2) == pytest.approx(1)
    assert np.poly(np.array(found["poles"]) @ [1, 1j]) == pytest.approx(found["a"])
    assert (tmp_path / "design.png").read_bytes().startswith(PNG)
    assert "poles" in command("design", "--spectrum", "gaus1")
    assert "g_mean_db" in command("design", "--model", "idft", "--plot", "idft.png")
    assert "order must be" in command("design", "--order", 99, status=1)
    assert "--count does not apply" in command("design", "--count", 9, status=1)


def test_reproduce(command, tmp_path):
    found = command("reproduce", "--quick", "--json")
    assert len(found["table_1"]) == 12
    rows = {(row["generator"], row["kind"]): row for row in found["table_2"]}
    assert rows["ARMA(3,3)", "theory"]["verdict"] == "agrees"
    assert rows["IDFT", "theory"]["verdict"] == "differs"
    assert rows["8 sinusoids", "measured"]["computed_db"][0] > 20
    counts = {row["generator"]: row["counted_millions"] for row in found["table_3"]}
    # The paper's text gives these in full.
    assert [round(counts[name] * 1e6) for name in ("ARMA(3,3)", "AR(20)")] == [12582912, 41943040]
    worst_iq = {
        row["generator"]: row["worst_iq"] for row in found["beyond_margins"] if row["fm"] == 0.05
    }
    assert (
        worst_iq["FittedArma"]
        < 2 * jakes_bound(0.05, found["samples"])
        < worst_iq["channels.fading_model"]
    )
    assert [(tmp_path / each).read_bytes()[:4] for each in found["figures"]] == [PNG] * 3
    assert "| ARMA(3,3)" in cli.reproduce._text(found, 3)


def test_analyze(command, tmp_path):
    n = 2**20
    gains = fading.FittedArma().generate(0.002, n, 1)
    gains.tofile("gains.cf32")
    np.save("gains.npy", gains.astype(">c16"))
    found = command(
        "analyze", "gains.cf32", "--samp-rate", 1e4, "--doppler-hz", 20, "--json", "--plot", "a.png"
    )
    assert found["margins"]["g_mean_db"] == fading.measure_margins(gains, 0.002).g_mean_db
    assert (tmp_path / "a.png").read_bytes().startswith(PNG)
    guessed = command("analyze", "gains.npy", "--samp-rate", 1e4, "--json")
    assert guessed["doppler_hz"] == pytest.approx(20, rel=jakes_bound(0.002, n) / 2)
    assert "estimated K" in command("analyze", "gains.npy")


def test_analyze_names_what_is_wrong_with_a_file(command, tmp_path):
    np.save("whole.npy", white_noise(1000))
    np.save("real.npy", np.ones(9))
    whole = (tmp_path / "whole.npy").read_bytes()
    for name, content, cause in (
        ("a.cf32", b"", "is empty"),
        ("a.npy", b"", "is empty"),
        ("a.cf32", bytes(8003), "cut off"),
        ("a.npy", whole[:-8], "999 of 1000"),
        ("a.npy", whole[:30], "header"),
        ("a.npy", (tmp_path / "real.npy").read_bytes(), "complex"),
        ("a.cf32", bytes(8000), "all zero"),
        ("a.cf32", white_noise(5).tobytes(), "too little data"),
        ("a.cf32", np.complex64([1, 2, np.nan]).tobytes(), "sample 2 is not finite"),
    ):
        (tmp_path / name).write_bytes(content)
        assert cause in command("analyze", name, "--plot", "a.png", status=1)
    assert "No such file" in command("analyze", "absent", status=1)


def test_profiles(command, tmp_path):
    assert [each["name"] for each in command("profiles", "--json")] == fading.profile_names()
    assert "2510" in command("profiles", "eva", "--save", "eva.json", "--plot", "eva.png")
    assert (tmp_path / "eva.png").read_bytes().startswith(PNG)
    assert command("profiles", "eva.json", "--json") == command("profiles", "EVA", "--json")
    assert "nearest are ETU" in command("profiles", "etv u", status=1)


def test_apply_gives_the_channels_samples(command, tmp_path):
    sent = white_noise(600_001)
    sent.tofile("in.cf32")
    changes = [{"at_s": 0.3, "gain_db": -20}]
    (tmp_path / "drive.json").write_text(json.dumps(changes))
    channel = fading.Channel(1e6, 300, "EVA", seed=3)
    channel.schedule(changes)
    wanted = channel.apply(np.append(sent, np.zeros(10)))
    found = command("apply", "in.cf32", "out.cf32", *CHANNEL, "--schedule", "drive.json", "--json")
    assert (found["samples"], found["latency_samples"]) == (sent.size, 10)
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), wanted[:-10])
    command("apply", "in.cf32", "out.cf32", *CHANNEL, "--schedule", "drive.json", "--align")
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), wanted[10:])


def test_apply_pipes_int16_and_clips():
    sent = np.random.default_rng(0).integers(-32768, 32768, 20000).astype(np.int16)
    done = run(
        "gr_fading",
        "apply",
        "-",
        "-",
        "--format",
        "int16",
        *CHANNEL,
        input=sent.tobytes(),
        text=False,
    )
    wanted = (
        fading.Channel(1e6, 300, "EVA", seed=3).apply((sent / 32768).view(complex)).view(np.float32)
    )
    assert abs(wanted).max() > 1
    assert (
        abs(np.frombuffer(done.stdout, np.int16) - np.clip(wanted * 32768, -32768, 32767)).max()
        <= 0.5
    )


def test_apply_harms_no_file(command, tmp_path):
    data = white_noise(100).tobytes()
    (tmp_path / "in").write_bytes(data)
    (tmp_path / "old").write_bytes(b"precious")
    (tmp_path / "soft").symlink_to("in")
    os.link("in", "hard")
    for name in ("in", "./in", "soft", "hard"):
        assert "overwrite the input" in command("apply", "in", name, *CHANNEL, status=1)
    cut = run(
        "gr_fading", "apply", "-", "old", *CHANNEL, input=bytes(3_000_003), text=False, status=1
    )
    assert b"cut off" in cut.stderr
    with subprocess.Popen(
        ["gr_fading", "apply", "-", "new", *CHANNEL], stdin=subprocess.PIPE
    ) as process:
        process.stdin.write(bytes(3_000_000))
        wait_until(lambda: list(tmp_path.glob(".new*")))
        process.terminate()
    assert process.returncode == 130
    assert sorted(each.name for each in tmp_path.iterdir()) == ["hard", "in", "old", "soft"]
    assert ((tmp_path / "in").read_bytes(), (tmp_path / "old").read_bytes()) == (data, b"precious")


@pytest.mark.parametrize("command", ["apply", "emulate"])
def test_long_help_opens_with_examples_that_parse_and_names_every_flag(command, capsys):
    texts = []
    for flag in ("--help", "--help-all"):
        with pytest.raises(SystemExit, match="0"):
            cli.main([command, flag])
        texts.append(capsys.readouterr().out)
    short, whole = (set(re.findall(r"(?<!\S)--[a-z][\w-]*", each)) for each in texts)
    assert short | {"--help"} == whole
    assert len(texts[0].splitlines()) <= 50 < len(texts[1].splitlines())
    examples = re.findall(r"^  gr_fading (.*)", "\n".join(texts[0].splitlines()[:8]), re.M)
    assert len(examples) == 4
    for each in examples:
        cli._parser([command]).parse_args(shlex.split(each))
