# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulator on stand-ins for gr-uhd's blocks, with the habits of UHD and of the FPGA."""

import json

import numpy as np
import pytest
from gnuradio.fading.emulator.devices import supervisor

from tests.emulator.emulation import STILL, running
from tests.support import wait_until

from . import uhd_stand_in
from .radios import (
    DELAY,
    PATIENT,
    RATE,
    engine_for,
    figures,
    one_link,
    send_tagged,
)


@pytest.fixture(autouse=True)
def _stand_in(monkeypatch):
    monkeypatch.setattr(supervisor, "_WORKER", f"{__package__}.uhd_stand_in")


def usrp(radio, habits=""):
    return f"uhd:folder={radio.folder},{habits}".rstrip(",")


def calls(radio):
    return [json.loads(line) for line in radio.log()]


def two_by_two(radio, source, target):
    """Each channel goes straight through."""
    nodes = {}
    for channel in (0, 1):
        device = PATIENT | {"rx_channel": channel, "tx_channel": channel}
        nodes[f"n{channel}"] = {"inputs": [source], "device": device}
        nodes[f"m{channel}"] = {"outputs": [target], "device": device}
    links = [{"from": f"n{channel}", "to": f"m{channel}", **STILL} for channel in (0, 1)]
    return engine_for(radio.folder, nodes, links)


def test_a_usrp_transmits_on_time_before_and_after_an_overflow(radio):
    settings = PATIENT | {"rx_channel": 1, "tx_channel": 1, "tx_lo_offset_hz": 2e6}
    settings |= {"clock_source": "external", "rx_stream_args": "spp=200"}
    device = usrp(radio, "overflow_at=10000")
    with running(one_link(radio.folder, device, device, settings)) as engine:
        radio.wait_for_air(25_000)
        found = wait_until(lambda: figures(engine)["underruns"] and figures(engine))
    assert set(radio.echoes()[0]) == {DELAY}
    assert (found["lost_samples"], found["delay_doubt_s"]) == (uhd_stand_in.LOST, 0)
    for call in (
        ["rx.open", [1], "spp=200"],
        ["tx.center_freq", 920e6, 2e6, 0],
        ["rx.rx_agc", False, 0],
        ["tx.clock_source", "external", 0],
        ["tx.gain", 10, 0],
    ):
        assert call in calls(radio)
    assert [call for call in calls(radio) if call[0] == "tx.gain"][-1] == ["tx.gain", 0, 0]


def test_two_channels_are_on_time_and_come_back_from_losses_either_way(radio):
    device = usrp(radio, "bus_loses_at=8000,overflow_at=30000,hides_losses=1")
    with running(two_by_two(radio, device, device)) as engine:
        wait_until(lambda: figures(engine)["lost_samples"] == uhd_stand_in.LOST, 20)
        radio.wait_for_air(np.count_nonzero(radio.air()) + 10_000)
    assert figures(engine)["sequence_errors"] == 1
    for channel in (0, 1):
        delays, sources = radio.echoes(channel)
        assert set(sources) == {channel}
        # The packet that is lost makes the rest early, until the next burst.
        changes = delays[np.flatnonzero(np.diff(delays, prepend=0))]
        assert changes.tolist() == [DELAY, DELAY - 100, DELAY]


def test_two_channels_under_prefill_get_no_time_from_gr_uhd(radio):
    with running(two_by_two(radio, usrp(radio, "first=1"), usrp(radio))) as engine:
        radio.wait_for_air(10_000)
    found = figures(engine)
    [delay] = set(radio.echoes()[0])
    assert 0 <= delay - DELAY <= round(found["delay_doubt_s"] * RATE)
    assert (found["late_packets"], found["underruns"]) == (0, 0)


def test_a_peers_bursts_all_end_its_tags_cannot_retune_and_faults_are_counted(radio):
    address = f"ipc://{radio.folder}/peer"
    tags = [(0, "tx_freq", 1e8), (5, "tx_command", {"gain": 70.0}), (9, "tx_time", (1, 0.5))]
    tags += [(99, "tx_eob", True), (100, "packet_len", 1), (101, "packet_len", 399)]
    tags += [(200, "tx_freq", 2e8)]
    events = "underflow+underflow_in_packet+time_error+seq_error+seq_error_in_burst+seq_error"
    device = usrp(radio, f"says={events}")
    top = {"pass_tags": True, "keep_tag_offsets": True}
    with running(one_link(radio.folder, f"zmq-pull:{address}", device, PATIENT, **top)) as engine:
        send_tagged(address, np.full(500, 0.5, np.complex64), tags)
        wait_until(lambda: np.count_nonzero(radio.air()) == 500, 20)
        wait_until(lambda: figures(engine).get("sequence_errors") == 3, 20)
    assert (figures(engine)["underruns"], figures(engine)["late_packets"]) == (2, 1)
    plays = [call[2:] for call in calls(radio) if call[0] == "tx.play"]
    ends = np.cumsum([length for length, _ in plays])[[ends for _, ends in plays]]
    assert np.diff(ends).tolist() == [100, 2, 399]
    tags = [call[1] for call in calls(radio) if call[0] == "tx.tag"]
    assert (set(tags), tags.count("tx_time")) == ({"tx_sob", "tx_eob", "tx_time"}, 1)
