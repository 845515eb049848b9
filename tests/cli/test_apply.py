# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_fading apply`: what it writes, as other programs read it, and what it leaves alone."""

import importlib.util
import json
import os
import select
import shutil
import signal
import subprocess
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pmt
import pytest
import soundfile
from gnuradio import blocks, fading, gr
from gnuradio.fading import cli
from gnuradio.fading.recordings.formats import wav_writer

from tests.recordings.makers import PARTS, SENT, file_meta, piped, read, sigmf_pair, worst_error
from tests.support import (
    FLOAT_ERROR,
    SIGMAS,
    batch_bound,
    need,
    power,
    run,
    tag,
    wait_until,
    white_noise,
)

FADING = "--profile EVA --doppler-hz 300 --seed 3"
WIRE = "--doppler-hz 0 --k-factor inf"
LATENCY = 10


def faded(sent=SENT, **settings):
    return fading.Channel(48e3, 300, "EVA", seed=3, **settings).apply(sent)


def tone(samp_rate, seconds, amplitude):
    times_s = np.arange(samp_rate * seconds) / samp_rate
    return amplitude * np.sin(2 * np.pi * 1500 * times_s)


@pytest.fixture
def by_sigmf():
    """Opens a recording with the sigmf package, which checks its hash and its schema."""
    need(importlib.util.find_spec("sigmf"), "the sigmf package")
    import sigmf

    def load(path):
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "Found undeclared")
            recording = sigmf.fromfile(path)
            recording.validate()
        return recording

    return load


@pytest.mark.parametrize(
    ("name", "dtype", "zero", "scale"),
    [
        ("o.cf32", "<f4", 0, 1),
        ("o.cf64", "<f8", 0, 1),
        ("o.cs16", "<i2", 0, 2**15),
        ("o.cs32", "<i4", 0, 2**31),
        ("o.cs8", "i1", 0, 128),
        ("o.cu8", "u1", 127.5, 127.5),
        ("o.raw", "<f4", 0, 1),
        ("o --output-format ci16_be", ">i2", 0, 2**15),
    ],
)
def test_raw_output_by_its_name(apply, name, dtype, zero, scale):
    apply(f"in {name} {FADING}")
    codes = np.fromfile(name.split()[0], dtype)
    wanted = faded().view(np.float32).astype(float) * scale + zero
    assert abs(codes - wanted).max() <= (0 if scale == 1 else 0.5 + FLOAT_ERROR)


@pytest.mark.parametrize(
    ("subtype", "bits"), [("PCM_U8", 8), ("PCM_16", 16), ("PCM_24", 24), ("FLOAT", 99)]
)
def test_a_wav_stays_a_wav_of_its_kind(apply, subtype, bits):
    soundfile.write("iq.wav", PARTS.reshape(-1, 2), 48000, subtype)
    wanted = faded(read("iq.wav")[0])
    for name, container in (("o.wav", "WAV"), ("o", "WAV"), ("o.rf64", "RF64")):
        assert "stereo: taking its channels as I and Q" in apply(f"iq.wav {name} {FADING}")["said"]
        info = soundfile.info(name)
        assert (info.format, info.subtype, info.samplerate) == (container, subtype, 48000)
        assert worst_error(soundfile.read(name)[0].view(complex)[:, 0], wanted) <= 2.0**-bits


def test_output_from_a_pipe_gets_its_length_at_the_end(apply, by_sigmf, monkeypatch):
    def convert(name):
        with piped(SENT.tobytes(), 999) as pipe:
            apply(f"{pipe} {name} --samp-rate 48k {FADING}")
        return name

    assert np.array_equal(np.load(convert("o.npy")), faded())
    assert np.array_equal(by_sigmf(convert("o.sigmf"))[:], faded())
    assert soundfile.info(convert("o.wav")).frames == SENT.size
    monkeypatch.setattr(wav_writer, "_MOST_RIFF_BYTES", 10_000)
    assert soundfile.info(convert("o.wav")).format == "RF64"
    assert np.array_equal(soundfile.read("o.wav")[0].view(complex)[:, 0], faded())


def test_mono_is_audio(apply):
    soundfile.write("mono.wav", PARTS, 8000, "FLOAT")
    channel = fading.AudioChannel(8000, None, "CCIR520_poor")
    wanted = channel.apply(np.append(PARTS, np.zeros(channel.latency())))
    apply("mono.wav o.wav --profile CCIR520_poor")
    assert np.array_equal(soundfile.read("o.wav")[0], wanted[: PARTS.size])
    apply("mono.wav o.f32 --profile CCIR520_poor --align")
    assert np.array_equal(np.fromfile("o.f32", np.float32), wanted[-PARTS.size :])
    assert "is audio" in apply(f"mono.wav o.cf32 {WIRE}", 1)
    assert "is audio" in apply(f"mono.wav o.wav {WIRE} --n-rx 2", 1)


def test_a_real_tone_fades_as_rayleigh_and_keeps_its_power(apply):
    soundfile.write("tone.wav", tone(8000, 100, 0.1), 8000)
    apply("tone.wav o.wav --profile CCIR520_poor --doppler-hz 10")
    powers = power(soundfile.read("o.wav")[0].reshape(-1, 8)) / 0.005  # whole half cycles
    assert powers.mean() == pytest.approx(1, abs=batch_bound(powers))
    is_down = powers < 0.01
    assert is_down.mean() == pytest.approx(1 - np.exp(-0.01), abs=batch_bound(is_down))


@pytest.mark.parametrize("samp_rate", [8000, 48000])
def test_the_snr_of_audio_with_pauses_is_that_of_its_bursts(apply, samp_rate):
    burst = tone(samp_rate, 4, 0.05)
    sent = np.r_[0 * burst, burst, 0 * burst]
    soundfile.write("a.wav", sent, samp_rate, "FLOAT")
    found = apply(f"a.wav o.wav {WIRE} --snr-db 10 --snr-bandwidth-hz 3k --align")
    noise = soundfile.read("o.wav")[0][: burst.size]  # there already, before the first burst
    in_band = power(noise) * 3000 / (samp_rate / 2)
    assert in_band == pytest.approx(power(burst) / 10, rel=SIGMAS * np.sqrt(2 / noise.size))
    assert found["input_db"] == pytest.approx(10 * np.log10(power(burst)), abs=0.1)
    assert (found["noise_db"], found["snr_db"]) == pytest.approx(
        (found["input_db"] - 10 + 10 * np.log10(samp_rate / 6000), 10)
    )


def test_a_file_is_measured_whole_and_a_pipe_as_it_goes(apply):
    sent = np.r_[white_noise(200_000) / 20, white_noise(200_000) / 10]
    sent.tofile("a.cf32")
    level_db = pytest.approx(10 * np.log10(power(sent)), abs=0.1)
    Path("later.json").write_text('[{"at_s": 1, "snr_db": 30}]')
    flags = f"o.cf32 --samp-rate 48k {WIRE}"
    assert apply(f"a.cf32 {flags} --snr-db 30")["input_db"] == level_db
    assert apply(f"a.cf32 {flags} --schedule later.json")["input_db"] == level_db
    assert apply(f"a.cf32 {flags} --snr-db 30 --input-db -3")["noise_db"] == pytest.approx(-33)
    with piped(sent[:200_000].tobytes()) as pipe:
        found = apply(f"{pipe} {flags} --snr-db 30")
    assert found["input_db"] == pytest.approx(20 * np.log10(0.05), abs=0.1)
    (0 * SENT).tofile("a.cf32")
    assert "--input-db" in apply(f"a.cf32 {flags} --snr-db 30", 1)
    with piped(bytes(800)) as pipe:
        assert "no noise was added" in apply(f"{pipe} {flags} --snr-db 30")["said"]
    assert "no effect" in apply(f"a.cf32 {flags} --snr-bandwidth-hz 3k")["said"]


def test_several_channels_drive_mimo(apply, by_sigmf):
    sigmf_pair("two", SENT.tobytes(), num_channels=2)
    rows = SENT.reshape(-1, 2).T
    wanted = faded(rows, n_tx=2, n_rx=4, correlation="medium", link="uplink")
    flags = f"{FADING} --n-rx 4 --correlation medium --link uplink"
    for name, load in {
        "o.sigmf-meta": lambda name: by_sigmf(name)[:].T,
        "o.npy": np.load,
        "o.wav": lambda name: soundfile.read(name)[0].view(complex).T,
        "o.cf32": lambda name: np.fromfile(name, np.complex64).reshape(-1, 4).T,
    }.items():
        assert "4 interleaved antennas" in apply(f"two {name} {flags}")["output_format"]
        assert np.array_equal(load(name), wanted)
    np.save("columns.npy", rows.T)
    for line in ("columns.npy o.npy", "two.sigmf-data o.npy --n-tx 2"):
        apply(f"{line} --samp-rate 48k {FADING}")
        found = np.load("o.npy")
        assert np.array_equal(found.T if "columns" in line else found, faded(rows, n_tx=2, n_rx=2))
    apply(f"in o.npy {FADING} --n-rx 2 --align")
    assert np.array_equal(np.load("o.npy")[:, :-LATENCY], faded(n_rx=2)[:, LATENCY:])


@pytest.mark.parametrize("name", ["o.sigmf-data", "o.sigmf", "o.dat"])
@pytest.mark.parametrize("delay", [LATENCY, 0])
def test_sigmf_keeps_its_marks_on_the_signal(apply, by_sigmf, name, delay):
    sent = np.zeros(4000, np.complex64)
    sent[1000:1200] = 0.5
    captures = [{"sample_start": 0, "frequency": 9e8}, {"sample_start": 2000, "frequency": 8e8}]
    marks = [
        {"sample_start": 1000, "sample_count": 200, "label": "<burst> \N{MICRO SIGN}"},
        {"sample_start": 3900, "sample_count": 100},
    ]
    sigmf_pair("a", sent.tobytes(), captures=captures, annotations=marks, author="me")
    by_sigmf("a.sigmf-meta").tofile("hashed.sigmf")
    source = "a" if name == "o.dat" else "hashed.sigmf"
    apply(f"{source} {name} {WIRE} --max-delay-s 1u --seed 7 {'' if delay else '--align'}")
    found = by_sigmf("o.dat.sigmf-meta" if name == "o.dat" else name)
    burst, last = found.get_annotations()
    assert burst["core:label"] == marks[0]["label"]
    covered = burst["core:sample_start"] + np.arange(burst["core:sample_count"])
    assert np.array_equal(np.flatnonzero(abs(found[:]) > 0.25), covered)
    assert (last["core:sample_start"], last["core:sample_count"]) == (3900 + delay, 100 - delay)
    assert read(name)[1].header.carriers_hz() == [(0, 9e8), (2000 + delay, 8e8)]
    facts = found.get_global_info()
    assert (facts["core:author"], facts["fading:seed"]) == ("me", 7)
    assert facts["fading:channel"]["k_factor"] == "inf"


def test_sigmf_records_enough_to_make_the_channel_again(apply, by_sigmf):
    apply("in a.sigmf --profile ETU --speed-kmh 90 --carrier-hz 2.4G --snr-db 9 --seed random")
    first = by_sigmf("a.sigmf")
    facts = first.get_global_info()
    assert first.get_captures()[0]["core:frequency"] == 2.4e9
    settings = dict(facts["fading:channel"], model=None, seed=facts["fading:seed"])
    Path("paths.json").write_text(json.dumps(settings.pop("profile")))
    again = fading.Channel(profile=fading.Profile.load("paths.json"), **settings)
    assert np.array_equal(again.apply(SENT), first[:])
    assert apply(f"a.sigmf b.sigmf {WIRE} --seed random")["seed"] != facts["fading:seed"]
    earlier = by_sigmf("b.sigmf").get_global_field("fading:earlier")
    assert earlier["fading:seed"] == facts["fading:seed"]


def test_sigmf_keeps_its_datatype_and_its_real_channels(apply, by_sigmf):
    sigmf_pair("a", (PARTS * 2**15).astype(">i2").tobytes(), "ri16_be", num_channels=2)
    apply(f"a o.sigmf-data {FADING}")
    found = by_sigmf("o.sigmf-meta")
    assert (found.get_global_field("core:datatype"), found.num_channels) == ("ri16_be", 2)
    assert worst_error(found[:] @ [1, 1j], faded(read("a")[0])) <= 2**-16


def test_the_doppler_follows_the_recordings_carrier(apply):
    captures = [{"sample_start": 0, "frequency": 1e9}, {"sample_start": 2000, "frequency": 3e9}]
    sigmf_pair("a", SENT.tobytes(), captures=captures)
    apply("a o.cf32 --speed-kmh 100 --profile flat")
    channel = fading.Channel(48e3, speed_kmh=100, carrier_hz=1e9)
    channel.set_carrier_hz(3e9, at_sample=2000)
    assert np.array_equal(read("o.cf32")[0], channel.apply(SENT))


@pytest.mark.parametrize("detached", [False, True])
def test_gnu_radio_reads_our_file_meta(apply, detached):
    file_meta("a.dat", tags=[tag(2000, "burst")], detached=detached)
    apply(f"a.dat o.dat {FADING}")
    flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(blocks.file_meta_source("o.dat", False, detached), sink)
    flowgraph.run()
    assert np.array_equal(np.complex64(sink.data()), faded())
    bursts = [each.offset for each in sink.tags() if pmt.to_python(each.key) == "burst"]
    assert bursts[0] == 2000 + LATENCY


@pytest.mark.parametrize("name", ["o.cs16", "o.cu8", "o.cs8", "o.cs32"])
def test_clipping_tells_the_backoff_that_it_needed(apply, name):
    flags = f"in {name} {FADING} --gain-db 20 --backoff-db"
    found = apply(f"{flags} 2")
    needed_db = found["backoff_needed_db"]
    assert found["clipped_samples"] > 0 and f"--backoff-db {needed_db:g}" in found["said"]
    wanted = faded(gain_db=18).view(np.float32).clip(-1, 1).view(np.complex64)
    assert worst_error(read(name)[0], wanted) <= 1 / 128
    assert apply(f"{flags} {needed_db}")["clipped_samples"] == 0
    assert apply(f"{flags} {needed_db - 0.11}")["clipped_samples"] > 0


def test_numbers_as_people_type_them(apply, capsys):
    SENT.tofile("a")
    apply("a o --samp-rate 1.92M --doppler-hz 0.3k --frequency-offset-hz -1e3 --gain-db -.5e1 "
          "--profile TDL-A --delay-spread-s 300n")  # fmt: skip
    settings = {"frequency_offset_hz": -1e3, "gain_db": -5, "delay_spread_s": 3e-7}
    wanted = fading.Channel(1.92e6, 300, "TDL-A", **settings).apply(SENT)
    assert np.array_equal(read("o")[0], wanted)
    for flag, cause in (("--samp-rate 2m", "M for millions"), ("--doppler-hz 1,5", "not a number")):
        with pytest.raises(SystemExit):
            apply(f"a o {flag}")
        assert cause in capsys.readouterr().err
    assert "--profile awgn" in apply("in o --snr-db 3", 1)
    assert "give --samp-rate" in apply(f"a o {WIRE}", 1)


def test_no_input_and_nothing_protected_is_replaced(apply, tmp_path):
    Path("changes").write_text("[]")
    fading.profile("EVA").save("paths")
    file_meta("tagged", detached=True)
    for name in ("kept.cf32", "kept.sigmf-meta"):
        Path(name).write_text("precious")
        Path(name).chmod(0o444)
    Path("link.sigmf-meta").symlink_to("in.sigmf-meta")
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    for line, cause in (
        ("in changes --schedule changes", "overwrite the input"),
        ("in paths --profile paths", "overwrite the input"),
        ("in in.sigmf-meta", "overwrite the input"),
        ("in link.sigmf-data", "overwrite the input"),
        ("tagged tagged.hdr", "overwrite the input"),
        ("in kept.cf32", "write-protected"),
        ("in kept.sigmf-data", "write-protected"),
        ("in tagged --output-format cs16", "tagged.hdr would go on describing"),
        ("in in", "another recording's"),
        ("in new/", "Is a directory"),
        ("in o.mat", "MATLAB"),
        ("in o.wav --output-format npy", "contradicts"),
        ("in o.wav --output-format cs8", "cannot hold"),
    ):
        assert cause in apply(f"{line} {WIRE}", 1)
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before


def test_memory_does_not_grow_with_the_recording(apply):
    def peak_bytes(repeats):
        sigmf_pair("a", np.tile(SENT, repeats).tobytes())
        tracemalloc.start()
        apply(f"a o.wav {FADING} --snr-db 20 --output-format int16")
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak_bytes(500) - peak_bytes(50) < SENT.nbytes * 450 / 10


def test_dev_stdout_gets_the_samples_alone(apply):
    Path("log").write_bytes(b"earlier")
    with Path("log").open("ab") as log:
        command = ["gr_fading", "apply", "in", "/dev/stdout", *FADING.split()]
        done = subprocess.run(command, stdout=log, stderr=subprocess.PIPE, check=True)
    assert Path("log").read_bytes() == b"earlier" + faded().tobytes()
    assert b"samples: 4000" in done.stderr


def test_a_hangup_leaves_no_file(tmp_path):
    command = ["gr_fading", "apply", "-", "o.sigmf-data", "--samp-rate", "48k", *FADING.split()]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        bufsize=0,
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),
    ) as process:
        process.stdin.write(SENT.tobytes())
        wait_until(lambda: any(each.stat().st_size for each in tmp_path.iterdir()))
        process.send_signal(signal.SIGHUP)
        assert process.wait(60) == 130
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("is_wav", [False, True])
def test_a_pipe_answers_each_10_ms_before_it_gets_the_next(is_wav, tmp_path):
    sent = (tone(8000, 1, 0.1) * 2**15).astype("<i2")
    soundfile.write(tmp_path / "a.wav", sent, 8000)
    header = (tmp_path / "a.wav").read_bytes()[:40] + b"\0\0\0\x80" if is_wav else b""  # arecord's
    flags = "" if is_wav else "--audio --format int16 --samp-rate 8000"
    command = f"gr_fading apply - - {flags} --profile CCIR520_poor --snr-db 20".split()
    answer = b""
    with subprocess.Popen(command, bufsize=0, stdin=-1, stdout=-1) as process:
        process.stdin.write(header)
        for count, piece in enumerate(sent.reshape(-1, 80), 1):
            process.stdin.write(piece.tobytes())
            while len(answer) < len(header) + count * piece.nbytes:
                assert select.select([process.stdout], [], [], 60)[0], "it holds the samples back"
                answer += (more := os.read(process.stdout.fileno(), 4096))
                assert more
    assert process.returncode == 0
    channel = fading.AudioChannel(8000, None, "CCIR520_poor", snr_db=20)
    assert channel.latency() / 8000 < 0.04
    found = np.frombuffer(answer[len(header) :], "<i2")
    assert abs(found - channel.apply(sent / 2**15) * 2**15).max() <= 0.5
    if is_wav:
        need(shutil.which("sox"), "sox")
        by_sox = run("sox", "-t", "wav", "-", "-t", "s16", "-", input=answer, text=False).stdout
        assert by_sox == found.tobytes()


def test_block_fading_needs_no_doppler(apply):
    apply("in.sigmf-data out.cf32 --block-length 100")
    wanted = fading.Channel(48e3, block_length=100).apply(SENT)
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), wanted)


def test_the_summary_gives_the_snr_that_is_left_after_the_gain(apply, capsys):
    assert cli.main(f"apply in.sigmf-data out.cf32 {WIRE} --snr-db 10 --gain-db -6".split()) == 0
    said = capsys.readouterr().out
    assert "SNR: 4.0 dB delivered in the whole band; 10 dB was asked for" in said
    assert "-6.0 dB from --gain-db" in said
