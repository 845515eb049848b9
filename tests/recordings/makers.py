# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings made without our writers, and pipes that carry them."""

import json
import os
import struct
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio.fading.recordings.reading import Stated, open_recording

from tests.support import white_noise

SENT = white_noise(4000) / 8
PARTS = SENT.view(np.float32)


def stored(values, dtype):
    """`values` in a NumPy type, and half of that type's step."""
    dtype = np.dtype(dtype)
    if dtype.kind == "f":
        return values.astype(dtype), 0
    scale = 2.0 ** (8 * dtype.itemsize - 1)
    codes = np.rint(values.astype(float) * scale) + scale * (dtype.kind == "u")
    return codes.astype(dtype), 0.5 / scale + 2**-24


def read(path, **stated):
    with open_recording(str(path), Stated(**stated)) as recording:
        return np.concatenate(list(recording.chunks()), axis=-1), recording


def worst_error(found, wanted):
    assert found.shape == wanted.shape
    return max(abs((found - wanted).real).max(), abs((found - wanted).imag).max())


def sigmf_pair(stem, data, datatype="cf32_le", captures=None, annotations=(), **facts):
    facts = {"datatype": datatype, "sample_rate": 48000, "version": "1.0.0", **facts}

    def core(entry):
        return {f"core:{key}": value for key, value in entry.items() if value is not None}

    metadata = {
        "global": core(facts),
        "captures": [core(each) for each in captures or [{"sample_start": 0}]],
        "annotations": [core(each) for each in annotations],
    }
    Path(f"{stem}.sigmf-meta").write_text(json.dumps(metadata))
    Path(f"{stem}.sigmf-data").write_bytes(bytes(data))


def file_meta(path, samples=SENT, tags=(), detached=False, segment=1500):
    flowgraph, extras = gr.top_block(), pmt.make_dict()
    sink = blocks.file_meta_sink(
        8, str(path), 48e3, 1, blocks.GR_FILE_FLOAT, True, segment, extras, detached
    )
    flowgraph.connect(blocks.vector_source_c(samples.tolist(), tags=list(tags)), sink)
    flowgraph.run()
    sink.close()


@contextmanager
def piped(data, piece=1 << 16):
    """The path of a pipe that brings `data` in writes of `piece` bytes."""
    out_of, into = os.pipe()

    def feed():
        with suppress(BrokenPipeError), os.fdopen(into, "wb", 0) as stream:
            for start in range(0, len(data), piece):
                stream.write(data[start : start + piece])

    thread = threading.Thread(target=feed)
    thread.start()
    try:
        yield f"/dev/fd/{out_of}"
    finally:
        os.close(out_of)
        thread.join()


def riff(*chunks, order="<"):
    """A WAV of (name, body) chunks."""
    body = b"".join(
        name + struct.pack(f"{order}I", len(data)) + data + bytes(len(data) % 2)
        for name, data in chunks
    )
    size = struct.pack(f"{order}I", len(body) + 4)
    return (b"RIFF" if order == "<" else b"RIFX") + size + b"WAVE" + body


def fmt_chunk(channels=2, dtype="<i2", rate=12000):
    size, tag = int(dtype[2]), 3 if dtype[1] == "f" else 1
    fields = tag, channels, rate, rate * channels * size % 2**32, channels * size, 8 * size
    return b"fmt ", struct.pack(f"{dtype[0]}HHIIHH", *fields)


def auxi_chunk(carrier_hz):
    return b"auxi", struct.pack("<HH28xI32x", 2024, 5, carrier_hz % 2**32)


def kiwi_chunks(data, block):
    starts = range(0, len(data), block)
    return [each for n in starts for each in ((b"kiwi", bytes(10)), (b"data", data[n : n + block]))]


def refusal(path, **stated):
    with pytest.raises(ValueError) as caught:
        read(path, **stated)
    return str(caught.value)
