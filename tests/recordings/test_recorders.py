# SPDX-License-Identifier: GPL-3.0-or-later
"""The habits of particular recorders: their scales, chunks, metadata and names."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from gnuradio.fading import cli
from gnuradio.fading.recordings.encoding import encoding_named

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

CODES = stored(PARTS, "<i2")[0].tobytes()


def test_a_bladerfs_full_scale_is_2048_both_ways():
    np.tile(np.array([1024, -512], "<i2"), 500).tofile("a.sc16q11")
    assert set(read("a.sc16q11")[0]) == {0.5 - 0.25j}
    wire = "--samp-rate 1M --doppler-hz 0 --k-factor inf"
    for line, wanted in (
        ("o.sc16q11", [1024, -512]),
        ("o.raw --gain-db 20", [2047, -2048]),
        ("o.cs16", [16384, -8192]),
        ("o.wav", [16384, -8192]),
        ("o.sigmf-data", [16384, -8192]),
    ):
        assert cli.main(f"apply a.sc16q11 {line} {wire}".split()) == 0
        assert np.fromfile(line.split()[0], "<i2")[-2:].tolist() == wanted
    assert cli.main(f"apply a.sc16q11 o.wav --output-format sc16q11 {wire}".split()) == 1
    with pytest.warns(UserWarning, match="beyond full scale .* may be cs16"):
        read("o.cs16", encoding=encoding_named("SC16_Q11"))


@pytest.mark.parametrize("is_timed", [True, False])
def test_a_data_chunk_for_each_block(is_timed):
    chunks = [each for each in kiwi_chunks(CODES, 2048) if is_timed or each[0] == b"data"]
    Path("a.wav").write_bytes(whole := riff(fmt_chunk(), *chunks))
    with piped(whole, 700) as pipe:
        for path in ("a.wav", pipe):
            assert worst_error(read(path)[0], SENT) <= 2**-16
    last = whole.rindex(b"data")
    for damaged in (whole[:-4], whole[:last], whole[: last - 3], whole[:last] + bytes(2000)):
        Path("a.wav").write_bytes(damaged)
        with piped(damaged) as pipe:
            assert "cut off" in refusal("a.wav") and "cut off" in refusal(pipe)


def test_a_carrier_beyond_the_32_bits_of_auxi():
    named = "SDRSharp_20240501_120000Z_5800000kHz_IQ.wav"
    for name in ("a.wav", named):
        Path(name).write_bytes(riff(fmt_chunk(), auxi_chunk(5_800_000_123), (b"data", CODES)))
    assert read("a.wav", carrier_hz=5_800_000_123)[1].header.carrier_hz == 5_800_000_123
    assert read(named)[1].header.carrier_hz == 5_800_000_123
    assert "contradicts" in refusal("a.wav", carrier_hz=5.9e9)
    assert "above 4.29 GHz" in read("a.wav")[1].notes[-1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("offset", "starts"),
    [(10**6, (0, 2048)), (10**6, (10**6, 1002048)), (10**6, (0, 1002048)), (1000, (0, 2048))],
)
def test_sigmf_captures_count_from_the_offset_or_from_the_start(offset, starts):
    captures = [{"sample_start": each, "frequency": 1e8 + n} for n, each in enumerate(starts)]
    sigmf_pair("a", SENT.tobytes(), captures=captures, offset=offset)
    assert read("a")[1].header.carriers_hz() == [(0, 1e8), (2048, 1e8 + 1)]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("cf32_le", "cf32", "'cf32' as cf32_le"),
        ("cf32_le", "FC32", "'FC32' as cf32_le"),
        ("48000", '"48000"', "core:sample_rate as a number"),
        ("900000000.0", '"900M"', "core:frequency as a number"),
        ('"core:sample_start": 0, ', "", "for the whole"),
        ("[CAPTURE]", "CAPTURE", "captures as a list of one"),
    ],
)
def test_loose_sigmf_is_read_with_a_warning(old, new, said):
    sigmf_pair("a", SENT.tobytes(), captures=[{"sample_start": 0, "frequency": 9e8}])
    text = Path("a.sigmf-meta").read_text()
    capture = json.dumps(json.loads(text)["captures"][0])
    old, new = (each.replace("CAPTURE", capture) for each in (old, new))
    Path("a.sigmf-meta").write_text(text.replace(old, new))
    with pytest.warns(UserWarning, match=said):
        found, recording = read("a")
    assert np.array_equal(found, SENT)
    assert (recording.header.samp_rate, recording.header.carrier_hz) == (48e3, 9e8)


@pytest.mark.parametrize(
    ("name", "samp_rate", "carrier_hz"),
    [
        ("g001_433.92M_250k.cf32", 250e3, 433.92e6),
        ("g012_868.3M.cf32", None, 868.3e6),
        ("door_1024k_315M.cf32", 1024e3, 315e6),
        ("wifi-2.4GHz-20Msps.cf32", 20e6, 2.4e9),
        ("a_48ksps_70Hz.cf32", 48e3, None),
        ("gqrx_20230806_151838_428000000_200000_fc.raw", 200e3, 428e6),
        ("SDRSharp_20170821_180000Z_7086000Hz_IQ.cf32", None, 7086e3),
        ("lte_10M.cf32", None, None),
        ("lte_1_92Msps.cf32", None, None),
        ("lte_1,92Msps.cf32", None, None),
        ("g002_433,92M_250k.cf32", 250e3, None),
        ("g002_315M_250k.cf32", 250e3, 315e6),
        ("tone_100k_1kHz.cf32", None, None),
        ("433M_868M_250k.cf32", None, None),
        ("g001_433.92M_250k/a.cf32", None, None),
    ],
)
def test_the_rate_and_the_carrier_in_a_name(name, samp_rate, carrier_hz):
    Path(name).parent.mkdir(exist_ok=True)
    SENT.tofile(name)
    recording = read(name)[1]
    assert (recording.header.samp_rate, recording.header.carrier_hz) == (samp_rate, carrier_hz)
    assert sum("from the name" in n for n in recording.notes) == bool(samp_rate) + bool(carrier_hz)


def test_a_flag_or_a_header_overrules_a_name_aloud():
    SENT.tofile(name := "g001_433.92M_250k.cf32")
    recording = read(name, samp_rate=1e6, carrier_hz=433.9201e6)[1]
    assert (recording.header.samp_rate, recording.header.carrier_hz) == (1e6, 433.9201e6)
    (note,) = recording.notes
    assert "--samp-rate" in note and "250000 S/s" in note
    name = "SDRSharp_20170312_060959Z_137650kHz_IQ.wav"
    Path(name).write_bytes(riff(fmt_chunk(), auxi_chunk(7_000_000), (b"data", CODES)))
    assert read(name)[1].header.carrier_hz == 7e6 and "137650000 Hz" in read(name)[1].notes[-1]


def test_a_plain_wav_is_read_without_the_slow_imports():
    Path("a.wav").write_bytes(riff(fmt_chunk(), (b"data", CODES)))
    program = (
        "import sys; sys.modules['soundfile'] = sys.modules['tarfile'] = None\n"
        "from gnuradio.fading.recordings.reading import open_recording\n"
        "with open_recording('a.wav') as recording: print(recording.samples)"
    )
    assert int(subprocess.check_output([sys.executable, "-c", program])) == SENT.size
