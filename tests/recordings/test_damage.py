# SPDX-License-Identifier: GPL-3.0-or-later
"""Whole recordings come back whole; damaged or huge ones are refused by name."""

import io
import json
import struct
import tarfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import pmt
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from tests.damage import bounded_memory, examples, harms, read_or_refused
from tests.recordings.makers import (
    PARTS,
    SENT,
    auxi_chunk,
    fmt_chunk,
    kiwi_chunks,
    piped,
    read,
    refusal,
    riff,
    sigmf_pair,
    stored,
    worst_error,
)

FEW = SENT[:6].tobytes()
OTHER_CHUNKS = st.lists(
    st.tuples(st.sampled_from([b"LIST", b"JUNK", b"id3 "]), st.binary(max_size=9)), max_size=2
)


def segment(data, extras, seconds=0, **changed):
    """With a header as GNU Radio's File Meta Sink makes it."""
    extras, fields = pmt.serialize_str(pmt.to_pmt(extras)), pmt.make_dict()
    values = {
        "version": pmt.from_long(0),
        "rx_rate": pmt.from_double(48e3),
        "rx_time": pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(0.5)),
        "size": pmt.from_long(8),
        "type": pmt.from_long(5),
        "cplx": pmt.PMT_T,
        "strt": pmt.from_uint64(149 + len(extras)),
        "bytes": pmt.from_uint64(len(data)),
    }
    for key, value in (values | changed).items():
        fields = pmt.dict_add(fields, pmt.intern(key), value)
    return pmt.serialize_str(fields) + extras + data


def archive_of(stem):
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w") as archive:
        for name in (f"{stem}.sigmf-meta", f"{stem}.sigmf-data"):
            member = tarfile.TarInfo(name)
            member.size = Path(name).stat().st_size
            member.pax_headers = {"size": str(member.size)}
            archive.addfile(member, io.BytesIO(Path(name).read_bytes()))
    return stream.getvalue()[:5632]


@examples(60)
@given(
    st.sampled_from(["<u1", "<i2", ">i2", "<i4", "<f4", ">f8"]),
    st.integers(1, 2),
    st.lists(st.integers(1, 9), min_size=1, max_size=4),
    OTHER_CHUNKS,
    OTHER_CHUNKS,
)
def test_any_wav_comes_back_whole(dtype, channels, counts, before, after):
    codes, error = stored(PARTS[: channels * sum(counts)], dtype)
    blocks = [(b"data", each.tobytes()) for each in np.split(codes, channels * np.cumsum(counts))]
    times = [(b"kiwi", bytes(10))] * (len(counts) > 1)
    chunks = [each for block in blocks[:-1] for each in (*times, block)]
    whole = riff(fmt_chunk(channels, dtype), *before, *chunks, *after, order=dtype[0])
    Path("a.wav").write_bytes(whole)
    with piped(whole, 7) as pipe:
        for path in ("a.wav", pipe):
            assert worst_error(read(path)[0].view(np.float32), PARTS[: codes.size]) <= error


def _wavs():
    yield riff(fmt_chunk(), auxi_chunk(7_000_000), (b"data", FEW), (b"LIST", b"INFO"))
    yield riff(fmt_chunk(), *kiwi_chunks(FEW, 16))
    for subtype, container in (("PCM_24", "RF64"), ("FLOAT", "WAVEX"), ("ULAW", "WAV")):
        soundfile.write(stream := io.BytesIO(), PARTS[:12], 8000, subtype, format=container)
        yield stream.getvalue()


@examples(200)
@given(st.sampled_from(list(_wavs())), harms([b"data", b"fmt ", b"ds64", b"\x02\0", b"\x11\0"]))
def test_a_damaged_wav_is_read_or_refused_by_name(whole, harm):
    Path("a.wav").write_bytes(damaged := harm(whole))
    with piped(damaged) as pipe:
        for path in ("a.wav", pipe):
            with read_or_refused(path):
                read(path)


@examples(40)
@given(st.lists(st.tuples(st.integers(1, 9), st.floats(1, 1e11)), min_size=1, max_size=4))
def test_any_file_meta_or_sigmf_comes_back_whole(parts):
    starts = np.cumsum([0, *(count for count, _ in parts)]).tolist()
    blocks = [each.tobytes() for each in np.split(SENT, starts[1:])[:-1]]
    carriers = [(starts[n], hz + n) for n, hz in enumerate(sorted(hz for _, hz in parts))]
    tags = [{"rx_freq": hz, "other": [np.ones(2, "c8"), (1, "a")]} for _, hz in carriers]
    Path("a.dat").write_bytes(b"".join(map(segment, blocks, tags)))
    captures = [{"sample_start": n, "frequency": hz, "header_bytes": 3} for n, hz in carriers]
    sigmf_pair("b", b"".join(b"gap" + each for each in blocks), captures=captures[::-1])
    Path("c.sigmf").write_bytes(archive_of("b"))
    for name in ("a.dat", "b", "c.sigmf"):
        found, recording = read(name)
        assert np.array_equal(found, SENT[: starts[-1]])
        assert recording.header.carriers_hz() == carriers


@examples(250)
@given(harms([*(bytes([kind]) for kind in range(14)), b"\x7f\xf0", b"\xff\xf8"]))
def test_damaged_file_meta_is_read_or_refused_by_name(harm):
    tags = {"rx_freq": 9e8, "other": [np.ones(1, "f4"), (1,)]}
    Path("a.dat").write_bytes(harm(segment(FEW[:16], tags, 17 * 10**8) + segment(FEW[:8], {})))
    with read_or_refused("a.dat"):
        read("a.dat")


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("core:x"), inner),
    max_leaves=3,
)
KEYS = """datatype sample_rate num_channels offset trailing_bytes dataset sha512 extensions
    metadata_only sample_start sample_count header_bytes frequency global_index"""


@examples(150)
@given(
    st.sampled_from(["global", "captures", "annotations"]),
    st.dictionaries(st.sampled_from(KEYS.split()), JSON_VALUES, min_size=1, max_size=2),
    st.just(bytes) | harms([b'"', b"[", b"{", b"null", b"-", b"e999"]),
)
def test_damaged_sigmf_is_read_or_refused_by_name(section, values, harm):
    sigmf_pair("a", FEW, annotations=[{"sample_start": 1}])
    metadata = json.loads(Path("a.sigmf-meta").read_text())
    entry = metadata[section] if section == "global" else metadata[section][0]
    entry |= {f"core:{key}": value for key, value in values.items()}
    Path("a.sigmf-meta").write_bytes(harm(json.dumps(metadata).encode()))
    with read_or_refused("a.sigmf"), suppress(FileNotFoundError):  # of a core:dataset
        read("a.sigmf-meta")


@examples(80)
@given(st.sampled_from([0, 512, 1024]), harms([b"-", b"7" * 11, b"x", b"L", b"S", b"9" * 30]))
def test_a_damaged_archive_is_read_or_refused_by_name(at, harm):
    sigmf_pair("b", FEW)
    whole = archive_of("b")
    used = 20 if at == 512 else 160
    block = bytearray(harm(whole[at : at + used]).ljust(used)[:used] + whole[at + used : at + 512])
    if at != 512:  # else tarfile would stop at the checksum
        block[148:156] = b"%06o\0 " % (sum(block[:148] + block[156:]) + 256)
    Path("a.sigmf").write_bytes(whole[:at] + block + whole[at + 512 :])
    with read_or_refused("a.sigmf"):
        read("a.sigmf")


@pytest.mark.parametrize(
    ("name", "start", "limit"),
    [
        ("a.sigmf-meta", b"{", "SigMF metadata may hold 64 MiB"),
        ("a.wav", riff(fmt_chunk()), "1024 chunks at most"),
        ("a.wav", riff(fmt_chunk()) + b"JUNK" + struct.pack("<I", 1 << 30), "64 MiB"),
        ("a.dat", segment(FEW, {}, strt=pmt.from_uint64(1 << 31)), "may hold 1 MiB"),
    ],
    ids=["SigMF", "many chunks", "a long chunk", "File Meta"],
)
def test_what_is_too_large_is_refused_unread(name, start, limit):
    with Path(name).open("wb") as huge:
        huge.write(start)
        huge.truncate(1 << 32)
    with bounded_memory():
        assert limit in refusal(name)
    if name == "a.wav":
        with piped(start + bytes(10**4)) as pipe:
            assert limit in refusal(pipe)
