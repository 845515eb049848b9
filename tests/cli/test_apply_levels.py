# SPDX-License-Identifier: GPL-3.0-or-later
"""What `apply` says of level and SNR, against what a second run without noise shows."""

import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from gnuradio.fading import cli

from tests.recordings.makers import piped
from tests.support import SIGMAS, power, run, white_noise

COUNT = 200_000
TONE = np.exp(0.3j * np.arange(COUNT)).astype(np.complex64) / 10
IS_ON = np.arange(COUNT) % 20000 >= 18000
RAW = "--samp-rate 1M --align"
# The figure's rounding, and a noise power from the fewest samples that any test has.
ERROR_DB = 0.05 + 4.35 * SIGMAS / np.sqrt(IS_ON.sum())


def db(value):
    return 10 * np.log10(value)


def written(apply, sent, flags):
    sent.astype(np.complex64).tofile("a.cf32")
    return apply(f"a.cf32 o.cf32 {RAW} {flags}"), np.fromfile("o.cf32", np.complex64)


def reasons(figures):
    return " ".join(each["from"] for each in figures["snr_reasons"])


@pytest.mark.parametrize(
    ("channel", "reason"),
    [
        ("--profile awgn", ""),
        ("--profile DVB-T_P1", "frequency response"),
        ("--profile Brazil_C", "frequency response"),
        ("--doppler-hz 0 --seed 2 --shadowing-db 6 --shadowing-s 0.01", "shadowing"),
        ("--profile awgn --gain-db -6 --backoff-db 9", "--gain-db"),
    ],
)
def test_the_summary_has_this_draws_signal_and_snr(apply, channel, reason):
    sent = TONE * IS_ON
    signal = written(apply, sent, channel)[1]
    found, noisy = written(apply, sent, f"{channel} --snr-db 10")
    snr_db = db(power(signal[IS_ON]) / power(noisy - signal))
    assert found["signal_db"] == pytest.approx(db(power(signal[IS_ON])), abs=0.1)
    assert found["snr_db"] == pytest.approx(snr_db, abs=ERROR_DB)
    assert (found["requested_snr_db"], bool(reason)) == (10, abs(snr_db - 10) > 1)
    assert reason in reasons(found)
    explained_db = sum(each["db"] for each in found["snr_reasons"])
    assert explained_db == pytest.approx(snr_db - 10 if reason else 0, abs=0.4)

    found, noisy = written(apply, sent, f"{channel} --snr-db 10 --snr-at output")
    assert db(power(signal[IS_ON]) / power(noisy - signal)) == pytest.approx(10, abs=0.1)
    assert (found["snr_db"], found["snr_reasons"]) == (pytest.approx(10, abs=ERROR_DB), [])


def test_the_inputs_own_floor_counts_and_input_db_chooses(apply):
    sent = TONE * IS_ON + white_noise(COUNT) / 10 * 10 ** (-10 / 20)
    found, out = written(apply, sent, "--profile awgn --snr-db 10")
    assert found["snr_db"] == pytest.approx(db(0.01 / power(out - TONE * IS_ON)), abs=ERROR_DB)
    assert "own floor" in reasons(found)
    assert "--input-db -20.0 or --input-db -27.0" in found["said"]
    chosen = written(apply, sent, "--profile awgn --snr-db 10 --input-db -27")[0]
    assert (chosen["snr_db"], chosen["said"]) == (pytest.approx(10, abs=ERROR_DB), "")


def test_a_click_is_neither_the_level_nor_the_signal(apply):
    sent = TONE.copy()
    sent[77777:78077] = 6
    found, out = written(apply, sent, "--profile awgn --snr-db 10")
    assert db(0.01 / power(out - sent)) == pytest.approx(10, abs=ERROR_DB)
    assert (found["signal_db"], found["snr_db"]) == pytest.approx((-20, 10), abs=ERROR_DB)
    assert "two levels" in found["said"]


def test_a_wrong_input_db_is_the_reason(apply):
    found = written(apply, TONE, "--profile awgn --snr-db 10 --input-db 0")[0]
    assert found["snr_db"] == pytest.approx(-10, abs=ERROR_DB)
    assert "the input's level of -20.0 dB" in reasons(found)


@pytest.mark.parametrize("down_db", [20, 24, 28])
def test_a_pipe_that_starts_with_a_long_floor_tells_the_truth(apply, down_db):
    is_on = np.arange(COUNT) > 150_000
    sent = (TONE * is_on + white_noise(COUNT) / 10 * 10 ** (-down_db / 20)).astype(np.complex64)
    with piped(sent.tobytes()) as pipe:
        found = apply(f"{pipe} o.cf32 {RAW} --profile awgn --snr-db 10")
    snr_db = db(0.01 / power((np.fromfile("o.cf32", np.complex64) - TONE)[is_on]))
    assert found["snr_db"] == pytest.approx(snr_db, abs=ERROR_DB)
    assert abs(snr_db - 10) < 1 or "--input-db -20.0" in found["said"]


def test_clipping_counts_and_the_least_backoff_avoids_it(apply):
    sent = 0.999 * np.sin(0.7 * np.arange(COUNT))
    soundfile.write("a.wav", sent, 8000)
    flags = "--profile awgn --align --snr-db 3"
    found, out = apply(f"a.wav o.wav {flags}"), soundfile.read("o.wav")[0]
    signal = sent * np.mean(out * sent) / power(sent)
    assert found["snr_db"] == pytest.approx(db(power(signal) / power(out - signal)), abs=ERROR_DB)
    assert "clipping" in reasons(apply(f"a.wav o.wav {flags} --snr-db -18"))

    found = apply(f"a.wav o.wav {flags} --backoff-db auto")
    assert (found["clipped_samples"], found["snr_db"]) == (0, pytest.approx(3, abs=ERROR_DB))
    assert apply(f"a.wav o.wav {flags} --backoff-db {found['backoff_db'] - 0.1}")["clipped_samples"]
    assert apply(f"a.wav o.wav {flags} --backoff-db auto --output-format f32")["backoff_db"] == 0


def test_the_clipping_of_short_bursts_counts_within_them(apply):
    is_on = np.arange(COUNT) % 5000 < 50
    (sent := 20 * TONE * is_on).tofile("a.cf32")
    found = apply(f"a.cf32 o.cs16 {RAW} --profile awgn --snr-db 30")
    out, sent = (np.fromfile("o.cs16", np.int16) / 32768).view(complex)[is_on], sent[is_on]
    signal = sent * np.mean(out * sent.conj()).real / power(sent)
    error_db = 0.05 + 4.35 * SIGMAS / np.sqrt(is_on.sum())
    assert found["snr_db"] == pytest.approx(db(power(signal) / power(out - signal)), abs=error_db)


def test_a_signal_that_is_rounded_away_has_no_figures(apply):
    TONE.tofile("a.cf32")
    line = f"apply a.cf32 o.cs8 {RAW} --profile awgn --snr-db 10 --backoff-db 40 --json"
    done = run("gr_fading", *line.split())
    assert "nothing of the signal" in done.stderr
    assert json.loads(done.stdout)["snr_db"] is None


def test_rounding_to_integers_counts(apply):
    (TONE / 4).tofile("a.cf32")
    found = apply(f"a.cf32 o.cs8 {RAW} --profile awgn --snr-db 40")
    out = (np.fromfile("o.cs8", np.int8) / 128).view(complex)
    assert found["snr_db"] == pytest.approx(
        db(power(TONE / 4) / power(out - TONE / 4)), abs=ERROR_DB
    )
    assert "rounding" in reasons(found)


def test_every_antenna_counts_with_ffts_too(apply):
    white_noise((COUNT, 2)).tofile("a.cf32")
    flags = "a.cf32 o.cf32 --samp-rate 30.72M --n-tx 2 --n-rx 3 --profile ETU --doppler-hz 5"
    flags += " --max-latency-s 2e-4"
    apply(flags)
    signal = np.fromfile("o.cf32", np.complex64)
    found = apply(f"{flags} --noise-db -7 --snr-bandwidth-hz 3.072M")
    noise = np.fromfile("o.cf32", np.complex64) - signal
    assert found["snr_db"] == pytest.approx(db(power(signal) / power(noise)) + 10, abs=ERROR_DB)


def test_floats_raise_no_alarm(apply, capsys):
    (40 * TONE).tofile("a.cf32")
    assert cli.main(f"apply a.cf32 o.cf32 {RAW} --profile awgn".split()) == 0
    said = capsys.readouterr()
    assert ("full scale" not in said.out, said.err) == (True, "")
    assert "mean power delivered: 12.0 dB" in said.out


def test_changes_past_the_end_are_told_of(apply):
    Path("s.json").write_text(json.dumps([{"at_s": t, "gain_db": -3} for t in (0.1, 5, 6)]))
    assert (
        "2 of the 3 changes" in written(apply, TONE, "--profile awgn --schedule s.json")[0]["said"]
    )


@pytest.mark.parametrize("flags", ["--snr-at output", "--backoff-db auto", "--trials 2"])
def test_what_takes_two_passes_needs_a_file(apply, flags):
    with piped(TONE[:99].tobytes()) as pipe:
        assert "file" in apply(f"{pipe} o{{trial}} {RAW} --profile awgn --snr-db 3 {flags}", 1)
