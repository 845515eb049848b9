# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings from other writers give their samples, or an error that names the cause."""

import bz2
import gzip
import io
import json
import lzma
import pickle
import shutil
import struct
import tarfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import soundfile
from gnuradio.fading.recordings.encoding import encoding_named
from gnuradio.fading.recordings.reading import open_recording

from tests.recordings.makers import (
    PARTS,
    SENT,
    file_meta,
    piped,
    read,
    refusal,
    sigmf_pair,
    stored,
    worst_error,
)
from tests.support import need, run, tag, white_noise

STEREO = PARTS.reshape(-1, 2)
RTL_SDR = np.rint(PARTS * 127.5 + 127.5).astype(np.uint8)


@pytest.mark.parametrize(
    ("suffix", "dtype"),
    [("cf32", "<f4"), ("cfile", "<f4"), ("dat", "<f4"), ("cf64", "<f8"), ("fc64", "<f8"),
     ("cs16", "<i2"), ("CI16", "<i2"), ("sc16", "<i2"), ("cs8", "i1"), ("complex16s", "i1")],
)  # fmt: skip
def test_raw_by_extension(suffix, dtype):
    codes, error = stored(PARTS, dtype)
    codes.tofile(f"a.{suffix}")
    assert worst_error(read(f"a.{suffix}")[0], SENT) <= error


def test_an_rtl_sdr_capture_has_its_zero_between_two_codes():
    RTL_SDR.tofile("a.cu8")
    assert worst_error(read("a.cu8")[0], SENT) <= 0.5 / 127.5 + 2**-24
    with piped(RTL_SDR.tobytes(), 7) as pipe:
        assert np.array_equal(read(pipe, encoding=encoding_named("cu8"))[0], read("a.cu8")[0])


def test_a_raw_name_that_is_ambiguous_or_is_overruled_gets_a_note():
    stored(PARTS, "<i2")[0].tofile("a.s16")
    assert "--audio" in read("a.s16")[1].notes[0]
    assert read("a.s16", is_audio=True)[0].shape == PARTS.shape
    with piped(bytes(80)) as pipe:
        assert "--audio" in read(pipe, encoding=encoding_named("int16"), samp_rate=8e3)[1].notes[0]
    Path("a.s16").rename("a.cf32")
    assert "despite its name" in read("a.cf32", encoding=encoding_named("int16"))[1].notes[0]


@pytest.mark.parametrize("kind", "cr")
@pytest.mark.parametrize(
    "number",
    ["i8", "u8", *(f"{each}_{end}e" for each in ("f32", "f64", "i32", "i16", "u32", "u16")
                   for end in "lb")],
)  # fmt: skip
def test_every_sigmf_datatype(kind, number):
    order = ">" if number.endswith("be") else "<"
    codes, error = stored(PARTS, f"{order}{number[0]}{int(number[1:3]) // 8}")
    sigmf_pair("a", codes.tobytes(), kind + number, [{"sample_start": 0, "frequency": 9e8}])
    for name in ("a", "a.sigmf-data", "a.sigmf-meta"):
        found, recording = read(name)
        assert worst_error(found, SENT if kind == "c" else PARTS) <= error
        assert (recording.header.samp_rate, recording.header.carrier_hz) == (48e3, 9e8)


def test_sigmf_with_several_channels():
    sigmf_pair("a", SENT.tobytes(), num_channels=4)
    assert np.array_equal(read("a")[0], SENT.reshape(-1, 4).T)
    sigmf_pair("a", SENT.tobytes(), "rf32_le", num_channels=2)
    found, recording = read("a")
    assert np.array_equal(found, SENT) and "as I and Q" in recording.notes[0]
    sigmf_pair("a", SENT.tobytes(), "rf32_le", num_channels=5)
    assert "5 real channels" in refusal("a")


def test_a_sigmf_dataset_with_headers_and_a_name_of_its_own():
    captures = [{"sample_start": 0, "header_bytes": 5}, {"sample_start": 700, "header_bytes": 3}]
    sigmf_pair("a", b"", captures=captures, dataset="a.dat", trailing_bytes=2)
    Path("a.dat").write_bytes(
        b"front" + SENT[:700].tobytes() + b"gap" + SENT[700:].tobytes() + b".."
    )
    for name in ("a.sigmf-meta", "a.dat"):
        assert np.array_equal(read(name)[0], SENT)


def test_a_sigmf_archive_is_read_in_place(tmp_path):
    for stem in ("a", "._a", "b"):
        sigmf_pair(stem, SENT.tobytes())

    def pack(*stems):
        with tarfile.open("all.sigmf", "w") as archive:
            for name in (f"{stem}.sigmf-{part}" for stem in stems for part in ("meta", "data")):
                archive.add(name, f"inside/{name}")
        return Path("all.sigmf").read_bytes()

    whole, before = pack("._a", "a"), set(tmp_path.rglob("*"))
    assert np.array_equal(read("all.sigmf")[0], SENT)
    assert set(tmp_path.rglob("*")) == before
    for piece in (20, 150):
        with piped(whole, piece) as pipe:
            assert "SigMF archive" in refusal(pipe)
    Path("all.sigmf").write_bytes(whole[:-20000])
    assert "cut" in refusal("all.sigmf")
    pack("a", "b")
    assert "2 recordings" in refusal("all.sigmf")


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"datatype": None}, "core:datatype"),
        ({"datatype": "int16"}, "core:datatype"),
        ({"datatype": "cf64_le", "num_channels": 3}, "cut off"),
        ({"sample_rate": "48 kHz"}, "core:sample_rate must be a number"),
        ({"sample_rate": "48,0"}, "decimal comma"),
        ({"sample_rate": 0}, "above 0"),
        ({"num_channels": 1.5}, "whole number"),
        ({"numChannels": 2}, "write core:num_channels"),
        ({"dataset": "../a.dat"}, "bare file name"),
        ({"sha512": "0" * 128}, "core:sha512"),
        ({"captures": [{"frequency": 1}] * 2}, "captures[0] has no core:sample_start"),
        ({"datatype": "cf32_be"}, "looks like cf32:"),
        ({"datatype": "ci16_le"}, "looks like cf32:"),
    ],
)
def test_sigmf_that_cannot_be_right(facts, cause):
    sigmf_pair("a", SENT.tobytes(), **facts)
    assert cause in refusal("a")


def test_sigmf_metadata_as_editors_leave_it():
    sigmf_pair("a", SENT.tobytes())
    meta = Path("a.sigmf-meta")
    text = json.dumps(json.loads(meta.read_text()), indent=1).replace("\n", "\r\n")
    for codec in ("utf-8-sig", "utf-16"):
        meta.write_bytes(text.encode(codec))
        assert read("a")[1].header.samp_rate == 48e3
    meta.write_text(text.replace('"core:version"', '"core:sample_rate"'))
    assert "given twice" in refusal("a")
    meta.unlink()
    assert "needs a.sigmf-meta" in refusal("a.sigmf-data")


@pytest.mark.parametrize("container", ["WAV", "WAVEX", "RF64"])
@pytest.mark.parametrize(
    ("subtype", "bits"),
    [("PCM_U8", 8), ("PCM_16", 16), ("PCM_24", 24), ("PCM_32", 24), ("FLOAT", 99), ("DOUBLE", 99)],
)
def test_wav_from_a_file_and_from_a_pipe(container, subtype, bits):
    soundfile.write("a.wav", STEREO, 44100, subtype, format=container)
    found, recording = read("a.wav")
    assert worst_error(found, SENT) <= 2.0 ** (1 - bits)
    assert recording.header.samp_rate == 44100 and "stereo" in recording.notes[0]
    with piped(Path("a.wav").read_bytes(), 333) as pipe:
        assert np.array_equal(read(pipe)[0], found)


def test_wav_of_other_kinds():
    soundfile.write("big.wav", PARTS, 8000, "PCM_24", "BIG")
    with piped(Path("big.wav").read_bytes()) as pipe:
        assert worst_error(read(pipe)[0], PARTS) <= 2**-23
    soundfile.write("four.wav", PARTS.reshape(-1, 4), 8000, "FLOAT")
    assert np.array_equal(read("four.wav")[0], SENT.reshape(-1, 2).T)
    soundfile.write("phone.wav", PARTS, 8000, "ULAW")
    assert np.array_equal(read("phone.wav")[0], soundfile.read("phone.wav")[0])
    with piped(Path("phone.wav").read_bytes()) as pipe:
        assert "WAV of compressed audio" in refusal(pipe)
    soundfile.write("twice.wav", np.c_[PARTS, PARTS], 8000)
    assert "both channels are the same" in read("twice.wav")[1].notes[1]


@pytest.mark.parametrize("bits", [16, 24])
def test_a_wav_that_sox_wrote_into_a_pipe(bits):
    need(shutil.which("sox"), "sox")
    command = f"sox -D -t f32 -r 8000 -c 1 - -t wav -b {bits} -".split()
    streamed = run(*command, input=PARTS[1:].tobytes(), text=False).stdout
    Path("a.wav").write_bytes(streamed)
    with piped(streamed) as pipe:
        for path in (pipe, "a.wav"):
            assert worst_error(read(path)[0], PARTS[1:]) <= 2.0 ** (1 - bits)


def test_a_wav_whose_length_is_wrong():
    soundfile.write("a.wav", PARTS, 8000)
    whole, wanted = Path("a.wav").read_bytes(), read("a.wav")[0]
    Path("a.wav").write_bytes(whole + b"LIST\x0c\0\0\0INFOICMT\0\0\0\0")
    assert np.array_equal(read("a.wav")[0], wanted)
    Path("a.wav").write_bytes(whole[:40] + bytes(4) + b"LIST\x0c\0\0\0INFOICMT\0\0\0\0")
    assert "empty" in refusal("a.wav")
    Path("a.wav").write_bytes(whole[:40] + bytes(4) + whole[44:])
    assert np.array_equal(read("a.wav")[0], wanted)
    stale = whole[:40] + struct.pack("<I", 1000) + whole[44:]
    Path("a.wav").write_bytes(stale)
    with pytest.warns(UserWarning, match="reading them all"):
        assert np.array_equal(read("a.wav")[0], wanted)
    with piped(stale) as pipe:
        assert "goes on after" in refusal(pipe)
    for size in (30, 1000):
        Path("a.wav").write_bytes(whole[:size])
        with piped(whole[:size]) as pipe:
            assert "cut" in refusal("a.wav") and "cut" in refusal(pipe)


def test_the_carrier_of_an_sdr_programs_wav():
    soundfile.write("a.wav", STEREO, 96000)
    whole = Path("a.wav").read_bytes()
    auxi = b"auxi" + struct.pack("<IHH28xI32x", 68, 2024, 5, 7_100_000)
    size = struct.pack("<I", len(whole + auxi) - 8)
    Path("a.wav").write_bytes(b"RIFF" + size + whole[8:36] + auxi + whole[36:])
    assert read("a.wav")[1].header.carrier_hz == 7.1e6


def test_npy_in_every_layout():
    rows = SENT.reshape(2, -1)
    for array, wanted in (
        (SENT.astype(">c16"), SENT),
        (SENT[:, None], SENT),
        (PARTS, PARTS),
        (STEREO, SENT),
        (STEREO.T.copy(), SENT),
        *((each, rows) for each in (rows, rows.T, rows.T.copy(), np.asfortranarray(rows))),
    ):
        np.save("a.npy", array)
        assert np.array_equal(read("a.npy")[0], wanted)
    with piped(Path("a.npy").read_bytes(), 50) as pipe:
        assert np.array_equal(read(pipe)[0], rows)
    np.save("a.npy", rows)
    with piped(Path("a.npy").read_bytes()) as pipe:
        assert ".npy" in refusal(pipe)
    for array in (np.ones((2, 3, 99), complex), np.array(["a"]), np.arange(9), np.array([None])):
        np.save("a.npy", array)
        assert "must hold" in refusal("a.npy")


@pytest.mark.parametrize("detached", [False, True])
def test_gnu_radios_file_meta(detached):
    tags = [tag(0, "rx_freq", 9e8), tag(2000, "burst"), tag(3000, "rx_freq", 8e8)]
    file_meta("a.dat", tags=tags, detached=detached)
    found, recording = read("a.dat")
    assert np.array_equal(found, SENT)
    assert recording.header.samp_rate == 48e3
    assert recording.header.carriers_hz() == [(0, 9e8), (3000, 8e8)]
    whole = Path("a.dat").read_bytes()
    Path("a.dat").write_bytes(whole[:-80])
    assert "cut off" in refusal("a.dat")
    file_meta("b.dat", tags=[tag(2000, "rx_rate", 1e6)], detached=detached)
    assert "changes at sample 2000" in refusal("b.dat")


def test_file_meta_from_a_flowgraph_that_was_killed_or_a_pipe():
    file_meta("a.dat", segment=10**6)
    whole = Path("a.dat").read_bytes()
    Path("a.dat").write_bytes(whole.replace(struct.pack(">Q", SENT.nbytes), bytes(8), 1)[:-3])
    with pytest.warns(UserWarning, match="never closed"):
        assert np.array_equal(read("a.dat")[0], SENT[:-1])
    with piped(whole) as pipe:
        assert "File Meta" in refusal(pipe)


def test_reading_by_place():
    soundfile.write("a.wav", STEREO, 8000, "FLOAT")
    file_meta("a.dat")
    for name in ("a.wav", "a.dat"):
        with open_recording(name) as recording:
            assert np.array_equal(recording.samples_at([3999, 0, 1500]), SENT[[3999, 0, 1500]])
            assert np.array_equal(recording.read(1400, 9000), SENT[1400:])


@pytest.mark.parametrize(
    ("stated", "flag"),
    [
        ({"samp_rate": 44100}, "--samp-rate 44100"),
        ({"carrier_hz": 1e9}, "--carrier-hz"),
        ({"encoding": encoding_named("int16")}, "--format int16"),
        ({"container": "WAV"}, "--format WAV"),
        ({"is_audio": True}, "--audio"),
        ({"channels": 2}, "--n-tx 2"),
    ],
)
def test_a_flag_that_contradicts_the_header(stated, flag):
    sigmf_pair("a", SENT.tobytes(), captures=[{"sample_start": 0, "frequency": 9e8}])
    read("a", samp_rate=48e3, carrier_hz=9e8, encoding=encoding_named("float32"), channels=1)
    assert refusal("a", **stated).startswith(flag)


def written_by(write):
    stream = io.BytesIO()
    write(stream)
    return stream.getvalue()


def test_what_we_do_not_read_is_refused_by_name():
    def sound(kind):
        return written_by(lambda to: soundfile.write(to, PARTS, 8000, format=kind))

    table = written_by(lambda to: np.savetxt(to, STEREO, delimiter=","))
    for name, content in (
        ("MATLAB", written_by(lambda to: scipy.io.savemat(to, {"x": SENT}))),
        (".npz", written_by(lambda to: np.savez(to, SENT))),
        ("pickle", pickle.dumps(SENT, 4)),
        ("gzip", gzip.compress(SENT.tobytes())),
        ("bzip2", bz2.compress(SENT.tobytes())),
        ("xz", lzma.compress(SENT.tobytes())),
        *((kind, sound(kind)) for kind in ("FLAC", "AIFF", "AU", "CAF")),
        ("Wave64", sound("W64")),
        ("text", table),
        ("text", table.decode().encode("utf-16")),
        ("text", table.replace(b"\n", b",")),
        ("SigMF metadata", b'{"global": {"core:datatype": "cu8"}}'),
    ):
        Path("a.cs8").write_bytes(content)
        with piped(content[:4000]) as pipe:
            assert name in refusal("a.cs8") and name in refusal(pipe)
    for suffix, cause in ((".mat", "MATLAB"), (".wav", "no WAV header")):
        SENT.tofile("a" + suffix)
        assert cause in refusal("a" + suffix)


@pytest.mark.parametrize(
    ("data", "taken_for", "cause"),
    [
        (stored(PARTS, "<i2")[0], "cf32", "cs16"),
        (stored(PARTS / 200, "<i2")[0], "cf32", "absurd"),
        (stored(abs(PARTS) / 20, "<i2")[0], "cf32", "absurdly small"),
        (stored(PARTS, "i1")[0], "cf32", "cs8"),
        (RTL_SDR, "cf32", "cu8"),
        (PARTS.astype("<f8"), "cf32", "like cf64"),
        (PARTS.astype(">f4"), "cf32", "like cf32_be"),
        (np.where(PARTS > 0, PARTS, np.nan), "cf32", "not finite"),
        *((PARTS, each, "like cf32") for each in ("cf64", "cs16", "cs8", "cu8")),
    ],
)
def test_raw_data_that_cannot_be_what_it_is_taken_for(data, taken_for, cause):
    data.tofile("a")
    with piped(data.tobytes()) as pipe:
        for path in ("a", pipe):
            assert cause in refusal(path, encoding=encoding_named(taken_for))


def test_raw_data_that_is_possible_but_unlikely_draws_a_warning():
    RTL_SDR.tofile("a.cs8")
    with pytest.warns(UserWarning, match="may be unsigned"):
        read("a.cs8")
    np.rint(PARTS * 2**15).astype(float).tofile("a.cf32")
    with pytest.warns(UserWarning, match="may be 64-bit"):
        read("a.cf32")


@pytest.mark.filterwarnings("error")
def test_odd_but_true_signals_pass():
    qpsk = np.sign(PARTS) / 2
    for values, dtype, name in (
        (PARTS * 2**31, "<f4", "cf32"),
        (PARTS * 1e-12, "<f4", "cf32"),
        (np.r_[np.full(11520, np.nan), white_noise(40000).real], "<f4", "cf32"),
        (np.zeros(9000), "<f4", "cf32"),
        (PARTS, "<f8", "cf64"),
        (np.rint(PARTS * 2**15) / 2**15, "<f8", "cf64"),
        ((1j * SENT.real).view(np.float32), "<f4", "cf32"),
        (qpsk + PARTS / 20, "<i4", "cs32"),
        (qpsk, "<i2", "cs16"),
        (qpsk + PARTS / 20, "<i2", "cs16"),
        (qpsk + PARTS / 5, "i1", "cs8"),
        (np.sign(PARTS) * 127 / 128, "i1", "cs8"),
        (0.7 * np.exp(1j * np.linspace(0.7, 0.9, 4000)).view(float), "i1", "cs8"),
    ):
        stored(values, dtype)[0].tofile(f"a.{name}")
        assert read(f"a.{name}")[0].size == values.size // 2
