# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios and tag headers come back whole, or are refused by name. Nothing is opened."""

import json
import struct

import numpy as np
import pmt
import pytest
from gnuradio.fading import cli
from gnuradio.fading.emulator import scenario_file, wire
from gnuradio.fading.emulator.streams import Chunk, Tag
from hypothesis import given
from hypothesis import strategies as st

from tests.damage import bounded_memory, examples, harms, read_or_refused

SCENARIO = b"""\
version: 1
samp_rate: 5.76M
seed: 3
x-usual: &u {gain_db: -3, two_way: independent}
nodes:
  a: {inputs: ["zmq-req:ipc://a"], outputs: "zmq-rep:ipc://b", noise_db: -40, optional: no}
  b:
    inputs: ["soapy:driver=mock"]
    outputs: ["zmq-rep:ipc://d"]
    device: {rx_freq_hz: 1G}
links:
  - <<: *u
    from: a
    to: b
    n_rx: 1
    profile: {delays_ns: [0, 400], powers_db: [0, -3]}
    model: {name: arma, order: 4}
    reverse: {name: up, profile: TDL-D, delay_spread_s: 30n, k_db: 9}
    schedule: [{at_s: 1, seed: 5}]
"""
WORDS = [each.encode() for each in (*"[]{}:,&*!'#\t\n~", "*u", "[]", "{}", "none", " #", "9" * 400)]
SAMPLES = np.arange(8, dtype=np.complex64)[None]
VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(2**63), 2**63 - 1)
    | st.floats()
    | st.complex_numbers()
    | st.text(st.characters(min_codepoint=32, max_codepoint=500), max_size=9)
    | st.builds(np.ones, st.integers(0, 3), st.sampled_from(["u1", "f4", "f8", "c8", "c16"])),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.tuples(inner, inner)
        | st.dictionaries(st.sampled_from("abc"), inner)
    ),
    max_leaves=6,
)


def message_with(*values):
    tags = [Tag(n, pmt.intern("key"), pmt.to_pmt(each), pmt.PMT_F) for n, each in enumerate(values)]
    return wire.pack(Chunk(SAMPLES, tags), 77)


@examples(200)
@given(harms(WORDS))
def test_a_damaged_scenario_is_read_or_refused_by_name(tmp_path, harm):
    (path := tmp_path / "cell.yml").write_bytes(harm(SCENARIO))
    with read_or_refused("cell.yml", (ValueError, TypeError)):
        scenario_file.load(path)


@examples(100)
@given(st.lists(VALUES, max_size=3))
def test_any_tags_come_back_whole(values):
    chunk = wire.unpack(message := message_with(*values))
    assert np.array_equal(chunk.samples, SAMPLES) and len(chunk.tags) == len(values)
    assert wire.pack(chunk, 77) == message


@examples(300)
@given(harms([bytes([kind]) for kind in range(14)]))
def test_damaged_tags_are_refused_or_can_be_passed_on(harm):
    message = harm(message_with({"a": [1, 2.5], "b": (3, "c")}, np.ones(2, "c8"), 1j))
    with bounded_memory():
        try:
            chunk = wire.unpack(message)
        except ValueError as error:
            assert "tag" in str(error).lower()
        else:
            assert len(wire.unpack(wire.pack(chunk, 0)).tags) == len(chunk.tags)


@pytest.mark.parametrize(
    "value",
    [
        b"\x08\xff\xff\xff\xff",
        b"\x0c\x7f\xff\xff\xff",
        b"\x0a\x0b\x7f\xff\xff\xff\x01\0",
        b"\x08\0\0\0\x01" * 10**5 + b"\x06",
        b"\x07\x06" * 10**6 + b"\x06",
    ],
    ids=["vector", "tuple", "uniform vector", "nested", "long list"],
)
def test_a_length_in_a_tag_is_not_believed(value):
    message = struct.pack("=HBQQQ", 0x5FF0, 1, 0, 1, 0) + b"\x01" + value + b"\x01" + bytes(8)
    with bounded_memory(), pytest.raises(ValueError, match="its tags are damaged: a value"):
        wire.unpack(message)


def test_a_request_that_the_socket_would_drop_is_not_sent(tmp_path, capsys):
    (path := tmp_path / "drive.json").write_text(json.dumps([{"profile": "a" * 99}] * 10**4))
    flags = ["--control", f"ipc://{tmp_path}/control", "--timeout-s", "0.01"]
    assert cli.main(["control", "--schedule", str(path), *flags]) == 1
    assert "a request may hold 1 MiB" in capsys.readouterr().err
