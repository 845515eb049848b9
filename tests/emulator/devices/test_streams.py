# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulator through GNU Radio's Soapy blocks, on a mock driver with good manners."""

import json
import signal

import numpy as np
import zmq
from gnuradio import fading
from gnuradio.fading.emulator import scenario_file

from tests.emulator.emulation import STILL, connected, running, started
from tests.support import FLOAT_ERROR, ROOT, wait_until, white_noise

from .radios import (
    DELAY,
    PATIENT,
    RATE,
    command,
    engine_for,
    figures,
    one_link,
    send_tagged,
)


def test_the_channel_is_built_from_what_the_radio_did_and_keeps_time_across_a_gap(radio):
    changes = [{"at_s": 0.4, "gain_db": -6}]
    (radio.folder / "changes.json").write_text(json.dumps(changes))
    asked = command(
        radio.name(
            "rate_step=1e5,steady=0.25,overflow_at=15000,overflow_queued=4990,lost=12345,haste=2"
        ),
        *("--samp-rate=1.2e5", "--speed-kmh=100", "--carrier-hz=1e9", "--report-s=0.05", "--json"),
        *("--schedule", radio.folder / "changes.json"),
        rx_gain_db=20.3,
        rx_antenna="B",
        tx_lo_offset_hz=1e6,
        tx_stream_args="buffers=4",
        clock_source="external",
        time_source="external",
    )
    with started(*asked) as emulator:
        while (report := json.loads(emulator.stdout.readline()))["samples"] < 60_000:
            pass
        emulator.send_signal(signal.SIGHUP)
        printed = emulator.communicate(timeout=60)[1]
    assert emulator.returncode == 0, printed
    assert "0.1 MS/s (asked 0.12 MS/s), 915 MHz, gain 20 dB (asked 20.3), AGC off" in printed
    assert "50 ms after the receiver" in printed
    assert set(radio.log()) >= {
        *("rx.agc 0 0", "rx.antenna 0 B", "rx.bandwidth 0 200000", "tx.bandwidth 0 2100000"),
        *("tx.RF 0 921000000", "tx.setup 1 buffers=4"),
        *("clock_source external", "time_source external"),
    }
    assert radio.is_off()
    received, sent = report["endpoints"].values()
    assert received == {"overflows": 1, "lost_samples": 12345}
    assert (sent["underruns"], sent["delay_s"]) == (1, 0.05)

    channel = fading.Channel(RATE, speed_kmh=100, carrier_hz=1e9, max_delay_s=25e-6)
    channel.schedule(changes)
    start = np.flatnonzero(radio.air())[0] - channel.latency()
    air = np.trim_zeros(radio.air(), "b")[start:]
    gap = radio.number("rx.overflow") - (start - DELAY)
    expected = channel.apply(np.full(len(air), 0.25))
    # How soon it is back on the air depends on the host; where it then is in time must not.
    back = gap + 12345 + np.flatnonzero(air[gap + 12345 :])[0]
    for part in (slice(gap - DELAY), slice(back + 100, None)):
        assert len(air[part]) > 5000
        assert abs(air[part] - expected[part]).max() < FLOAT_ERROR


def test_the_delay_is_the_one_asked_for_though_the_transmitter_starts_late_and_costs_samples(radio):
    device = radio.name("tx_late=30000,lost_at_tx_start=9000,haste=3")
    with running(one_link(radio.folder, device, device, PATIENT | {"tx_delay_s": 0.03})) as engine:
        radio.wait_for_air(10_000)
    found, delays = figures(engine), set(radio.echoes()[0])
    assert len(delays) == 1
    assert 0 <= delays.pop() - 3000 <= min(100, found["delay_doubt_s"] * RATE)
    assert (found["underruns"], found["dropped_samples"], found["lost_samples"]) == (0, 0, 0)


def test_the_example_makes_a_two_way_link_on_one_radio(radio):
    example = scenario_file.load(ROOT / "examples" / "scenarios" / "two_channel_radio.yml")
    ends = {"inputs": [radio.name()], "outputs": [radio.name()]}
    nodes = {each.name: ends | {"device": PATIENT | each.device} for each in example.nodes}
    links = [{"from": each.source, "to": each.target, **STILL} for each in example.links]
    with running(engine_for(radio.folder, nodes, links)):
        radio.wait_for_air(10_000)
    for channel in (0, 1):
        delays, sources = radio.echoes(channel)
        assert set(sources) == {1 - channel}
        assert np.ptp(delays) == 0
        assert 0 <= delays[0] - DELAY <= 100


def test_two_by_two_on_one_radio(radio):
    names = [radio.name("steady=0.25")] * 2
    nodes = {
        "a": {"inputs": names, "device": PATIENT},
        "b": {"outputs": names, "device": PATIENT | {"tx_gain_db": [10, 12]}},
    }
    link = {"from": "a", "to": "b", "doppler_hz": 50, "profile": "EVA", "seed": 3}
    with running(engine_for(radio.folder, nodes, [link])) as engine:
        radio.wait_for_air(10_000)
    assert {"tx.gain 0 10", "tx.gain 1 12"} <= set(radio.log())
    channel = fading.Channel(RATE, 50, "EVA", 2, 2, seed=3, max_delay_s=25e-6)
    assert channel.latency() == engine.channels()["a:b"].latency() > 0
    expected = channel.apply(np.full((2, 9000), 0.25))
    early = np.flatnonzero(expected[0])[0]
    start = np.flatnonzero(radio.air())[0] - early
    for number, row in enumerate(expected):
        assert abs(radio.air(number)[start:][:9000] - row).max() < FLOAT_ERROR


def test_length_tagged_bursts_end(radio, monkeypatch):
    monkeypatch.setenv("MALLOC_PERTURB_", "240")  # gr-soapy reads a count that it never set
    address, sent = f"ipc://{radio.folder}/peer", 0.1 * white_noise(30_100)
    tags = [(0, "packet_len", 700), (700, "packet_len", 20_000), (21_000, "packet_len", 9100)]
    top = {"pass_tags": True, "keep_tag_offsets": True}
    engine = one_link(radio.folder, f"zmq-pull:{address}", radio.name(), PATIENT, **top)
    with running(engine):
        send_tagged(address, sent, tags)
        wait_until(lambda: radio.has("tx.end_burst 29800"))
    ends = [int(line.split()[1]) for line in radio.log() if "end_burst" in line]
    assert ends == [700, 20_700, 29_800]
    assert np.allclose(radio.air(), np.delete(sent, slice(20_700, 21_000)), atol=FLOAT_ERROR)
    assert figures(engine)["dropped_samples"] == 300


def test_a_peer_that_comes_late_gets_silence_for_what_was_lost(radio):
    address = f"ipc://{radio.folder}/peer"
    nodes = {
        "a": {"inputs": [radio.name("waits=0,haste=4")], "device": PATIENT},
        "b": {"outputs": [f"zmq-push:{address}"]},
    }
    links = [{"from": "a", "to": "b", **STILL}]
    with running(engine_for(radio.folder, nodes, links, queue_samples=4096)) as engine:
        lost = wait_until(lambda: figures(engine)["lost_samples"])
        with connected(zmq.PULL, address) as peer:
            heard = np.zeros(0, complex)
            while np.count_nonzero(abs(heard) > 0.5) < 100_000:
                heard = np.append(heard, np.frombuffer(peer.recv(), np.complex64) * 2**24)
    places = np.flatnonzero(abs(heard) > 0.5)
    assert np.ptp(heard[places].real.round() - places) == 0  # each is where its time puts it
    assert np.diff(places).max() > lost
