# SPDX-License-Identifier: GPL-3.0-or-later
"""The record of a SigMF output makes its samples again, bit for bit."""

import json
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.applying.record import Record

from tests.recordings.makers import SENT, piped, sigmf_pair
from tests.support import white_noise

CHANGES = [
    {"at_sample": 300, "seed": None, "k_factor": "inf"},
    {"at_sample": 900, "profile": "EPA", "model": {"name": "arma", "order": 4}},
    {"at_sample": 1200, "powers_db": [0, "-inf", 0, 0, 0, 0, 0], "bypassed": True},
]


def samples(name):
    return np.fromfile(name, np.complex64)


def with_retunes(name, sent, starts):
    sigmf_pair(name, sent.tobytes())
    meta = json.loads(Path(f"{name}.sigmf-meta").read_text())
    meta["captures"] = [
        {"core:sample_start": at, "core:frequency": 1e9 * (1 + n % 3)}
        for n, at in enumerate(starts)
    ]
    Path(f"{name}.sigmf-meta").write_text(json.dumps(meta))


@pytest.mark.parametrize(
    "flags",
    [
        "--profile EVA --doppler-hz 300 --seed random --snr-db 9 --schedule s.json",
        "--profile ETU --speed-kmh 90 --model fitted --order 4 --snr-db 3 --snr-at output --align",
        "--profile HST-750 --shadowing-db 3 --shadowing-s 1 --model sinusoids --noise-db -20",
        "--profile COST207_RA --doppler-hz 40 --block-length inf --model idft --length 1024",
        "--profile awgn --snr-db 0",
    ],
)
def test_the_command_and_python_make_it_again(apply, flags):
    Path("s.json").write_text(json.dumps(CHANGES))
    with_retunes("in", SENT, [0, 500, 777])
    SENT.tofile("raw.cf32")
    apply(f"in.sigmf-meta first.sigmf-meta {flags}")
    apply("raw.cf32 again.cf32 --like first.sigmf-meta")
    wanted = samples("first.sigmf-data")
    assert np.array_equal(samples("again.cf32"), wanted)
    channel = fading.channel_like("first.sigmf-data")
    skipped = channel.latency() if "--align" in flags else 0
    assert np.array_equal(channel.apply(np.r_[SENT, np.zeros(skipped)])[skipped:], wanted)


def test_an_archive_of_audio_from_a_pipe_is_made_again_from_a_file(apply):
    audio = SENT.real.copy()
    audio.tofile("a.f32")
    with piped(audio.tobytes()) as pipe:
        apply(f"{pipe} first.sigmf --audio --format f32 --samp-rate 8k --profile MPP --snr-db 5")
    apply("a.f32 again.f32 --like first.sigmf")
    assert Path("again.f32").read_bytes() in Path("first.sigmf").read_bytes()


def test_twenty_thousand_retunes_are_followed_and_recorded(apply):
    sent = np.ones(60000, np.complex64)
    with_retunes("in", sent, range(0, 60000, 3))
    apply("in.sigmf-meta first.sigmf-meta --speed-kmh 100 --k-factor inf --los-doppler-ratio 1")
    out = samples("first.sigmf-data")
    wanted_hz = fading.doppler_from_speed(100, 1e9) * (1 + np.arange(59999) // 3 % 3)
    assert np.angle(out[1:] / out[:-1]) * 48e3 / (2 * np.pi) == pytest.approx(wanted_hz, rel=1e-3)
    retunes = Record("first.sigmf-meta").recipe.retunes
    assert retunes == [(3 * n, 1e9 * (1 + n % 3)) for n in range(1, 20_000)]


def test_a_record_of_1_1_has_its_retunes_in_its_captures_and_lacks_drawn_seeds(apply):
    with_retunes("in", SENT, [0, 500, 777])
    Path("s.json").write_text('[{"at_sample": 1000, "seed": null}]')
    apply("in.sigmf-meta first.sigmf-meta --profile ETU --speed-kmh 900 --schedule s.json")
    meta = json.loads(Path("first.sigmf-meta").read_text())
    facts = meta["global"]
    del facts["fading:format"], facts["fading:retunes"]
    facts["fading:channel"]["model"] = repr(fading.FittedArma())
    facts["fading:schedule"][0]["seed"] = None
    Path("first.sigmf-meta").write_text(json.dumps(meta))
    assert "seeds" in apply("in.sigmf-meta again.cf32 --like first.sigmf-meta")["said"]
    assert np.array_equal(samples("again.cf32")[:1000], samples("first.sigmf-data")[:1000])


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"fading:format": 9}, "format 9"),
        ({"fading:channel": 3}, "no fading: record"),
        ({"fading:retunes": [1]}, "retunes"),
        ({"fading:schedule": [3]}, "list of changes"),
        ({"fading:channel": {"samp_rate": 1, "model": "__import__('os').getpid()"}}, "model"),
        ({"fading:channel": {"samp_rate": 1, "colour": 2}}, "colour"),
    ],
)
def test_a_damaged_record_is_refused_by_name(apply, edit, cause):
    apply("in.sigmf-meta first.sigmf-meta --doppler-hz 5")
    meta = json.loads(Path("first.sigmf-meta").read_text())
    meta["global"] |= edit
    Path("first.sigmf-meta").write_text(json.dumps(meta))
    said = apply("in.sigmf-meta again.cf32 --like first.sigmf-meta", 1)
    assert "first.sigmf-meta" in said
    assert cause in said


def test_it_takes_no_other_channel_and_replaces_no_record(apply):
    apply("in.sigmf-meta first.sigmf-meta --doppler-hz 5")
    assert "takes no --snr-db" in apply("in o --like first.sigmf-meta --snr-db 3", 1)
    assert "overwrite" in apply("in first.sigmf-meta --like first.sigmf-meta", 1)
    assert "no fading: record" in apply("in o --like in.sigmf-meta", 1)
    assert "48000" in apply("in.sigmf-data o --like first.sigmf-meta --samp-rate 9", 1)


def test_a_profile_too_large_for_the_record_is_told_of(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("gnuradio.fading.applying.record._MOST_PROFILE_NUMBERS", 1000)
    white_noise(100).tofile(source := tmp_path / "in.cf32")
    flags = [
        "--samp-rate",
        "1M",
        "--profile",
        "CDL-A",
        "--delay-spread-s",
        "1u",
        "--doppler-hz",
        "5",
    ]
    assert cli.main(["apply", str(source), target := f"{tmp_path}/out.sigmf-data", *flags]) == 0
    assert "--like cannot repeat" in capsys.readouterr().err
    assert cli.main(["apply", str(source), f"{tmp_path}/again.cf32", "--like", target]) == 1
    assert "too large for the record" in capsys.readouterr().err
