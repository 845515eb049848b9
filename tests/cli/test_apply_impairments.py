# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver's faults in `apply`, with its formats, its record and its sweeps."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio import fading

from tests.cli.test_apply_like import samples, with_retunes
from tests.recordings.makers import sigmf_pair
from tests.support import DELAY_ERROR

FAULTS = "--clock-offset-ppm -300 --phase-noise 1k:-70,100k:-110 --impulses-per-s 900"
TONE = 0.5 * np.exp(0.2j * np.arange(50_000)).astype(np.complex64)


@pytest.mark.parametrize("align", ["", "--align"])
def test_annotations_and_captures_move_with_their_samples(apply, align):
    places, sent = [700, 20_000, 49_000], np.zeros(50_000, np.complex64)
    sent[places] = 1
    sigmf_pair("clicks", sent.tobytes())
    meta = json.loads(Path("clicks.sigmf-meta").read_text())
    meta["captures"] = [{"core:sample_start": n} for n in (0, 20_000)]
    meta["annotations"] = [{"core:sample_start": n, "core:sample_count": 900} for n in places]
    Path("clicks.sigmf-meta").write_text(json.dumps(meta))
    Path("p.csv").write_text("delay_ns,power_db,k_linear\n0,0,inf\n1,-80,inf\n")
    flags = f"--profile p.csv --doppler-hz 0 --clock-offset-ppm 1000 {align}"
    found = apply(f"clicks.sigmf-meta out.sigmf-meta {flags}")
    heard, marks = samples("out.sigmf-data"), json.loads(Path("out.sigmf-meta").read_text())
    assert heard.size == found["impairments"]["samples"] == 50_050
    peaks = np.flatnonzero(abs(heard) > 0.64).tolist()
    assert [each["core:sample_start"] for each in marks["annotations"]] == peaks
    assert [each["core:sample_start"] for each in marks["captures"]] == [0, peaks[1]]
    assert marks["annotations"][1]["core:sample_count"] == 901


def test_the_shift_follows_a_files_carrier_through_its_retunes(apply):
    with_retunes("tuned", TONE, [0, 25_000])
    found = apply("tuned.sigmf-meta out.cf32 --profile awgn --clock-offset-ppm 10")
    heard, rate = samples("out.cf32"), found["samp_rate"]
    for part, carrier_hz in ((heard[100:24_900], 1e9), (heard[25_100:-100], 2e9)):
        turn = np.angle(np.vdot(part[:-1], part[1:]))
        assert turn == pytest.approx((0.2 - 2 * np.pi * 1e-5 * carrier_hz / rate) / 1.00001, 1e-4)
    line = "tuned.sigmf-meta out.cf32 --profile awgn --clock-offset-ppm 1000"
    assert "give --no-carrier-shift" in apply(line, 1)
    assert apply(f"{line} --no-carrier-shift")["impairments"]["frequency_offset_hz"] == 0


def test_the_record_makes_it_again(apply):
    TONE.tofile("tone.cf32")
    flags = "--samp-rate 1M --carrier-hz 433M --profile EVA5 --snr-db 9 --seed random"
    apply(f"tone.cf32 first.sigmf-meta {flags} {FAULTS} --backoff-db 6")
    apply("tone.cf32 again.cf32 --like first.sigmf-meta")
    assert np.array_equal(samples("again.cf32"), samples("first.sigmf-data"))
    with pytest.warns(UserWarning, match="impairments_like"):
        faded = fading.channel_like("first.sigmf-meta").apply(TONE)
    radio = fading.impairments_like("first.sigmf-meta")
    assert np.array_equal(np.r_[radio.apply(faded), radio.flush()], samples("again.cf32"))
    assert "takes no --clock-offset-ppm" in apply(
        "tone.cf32 x.cf32 --like first.sigmf-meta --clock-offset-ppm 1", 1
    )


def test_audio_is_resampled_and_the_back_off_makes_room_for_impulses(apply):
    soundfile.write("in.wav", TONE.real, 8000, "PCM_16")
    apply("in.wav out.wav --profile awgn --clock-offset-ppm -500 --align")
    heard, _ = soundfile.read("out.wav")
    assert heard.size == 49_975
    wanted = 0.5 * np.cos(0.2 * np.arange(heard.size) / 0.9995)
    assert abs(heard - wanted)[100:-100].max() < DELAY_ERROR
    static = "in.wav out.wav --profile awgn --impulses-per-s 5 --impulse-s 10m --impulse-db 10"
    assert apply(static)["clipped_samples"] > 0
    found = apply(f"{static} --backoff-db auto")
    assert found["clipped_samples"] == 0 < found["impairments"]["impulses"]
    assert 0.98 < abs(soundfile.read("out.wav")[0]).max() <= 1


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--impulse-db 3", "--impulse-db goes with --impulses-per-s"),
        ("--schedule s.json", "clock_offset_ppm cannot be scheduled"),
        ("--no-carrier-shift", "goes with --clock-offset-ppm"),
        ("--clock-offset-ppm 1,5", "put {clock_offset_ppm} in the name"),
        ("--clock-offset-ppm 2000", "from -1000 to 1000"),
    ],
)
def test_bad_flags_are_named_and_nothing_is_written(apply, flags, words):
    Path("s.json").write_text('[{"at_s": 1, "clock_offset_ppm": 5}]')
    assert words in apply(f"in.sigmf-meta out.cf32 --profile awgn {flags}", 1)
    assert not Path("out.cf32").exists()


def test_the_impulses_in_the_last_samples_are_counted(apply):
    TONE[:8].tofile("short.cf32")
    line = "short.cf32 out.cf32 --samp-rate 1M --profile awgn --impulses-per-s 1M"
    counts = [apply(f"{line} --clock-offset-ppm {n}")["impairments"]["impulses"] for n in (0, 1)]
    assert counts[0] == counts[1] > 0


def test_a_schedule_cannot_move_the_carrier_from_under_the_clock(apply):
    Path("hop.json").write_text('[{"at_sample": 100, "carrier_hz": 2e9}]')
    line = "in.sigmf-meta out.cf32 --profile awgn --schedule hop.json --clock-offset-ppm 1"
    assert "give --no-carrier-shift" in apply(f"{line} --carrier-hz 1G", 1)
    apply(f"{line} --carrier-hz 1G --no-carrier-shift")
