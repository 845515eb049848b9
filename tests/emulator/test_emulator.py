# SPDX-License-Identifier: GPL-3.0-or-later
"""gr_fading emulate between separate processes, over ZeroMQ on loopback."""

import json
import signal
import socket
import sys

import numpy as np
import pytest
import zmq
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.emulator import control

from tests.emulator.emulation import connected, free_addresses, started
from tests.support import ROOT, run, white_noise

CHANNEL = ["--samp-rate", "1e6", "--doppler-hz", "300", "--profile", "EVA"]
PEER = [sys.executable, ROOT / "tests" / "emulator" / "zmq_peer.py"]


@pytest.mark.parametrize(
    ("kinds", "peers", "tags"),
    [
        (("pull", "push"), ("push_sink", "pull_source"), False),
        *[(("req", "rep"), ("rep_sink", "req_source"), tags) for tags in (False, True)],
    ],
)
def test_samples_pass_while_both_peers_stop_and_come_back(tmp_path, kinds, peers, tags):
    into, out_of = free_addresses(2)
    sent, received = white_noise((2, 100_000)), []
    ends = ["--input", f"zmq-{kinds[0]}:{into}", "--output", f"zmq-{kinds[1]}:{out_of}"]
    with started(
        "gr_fading", "emulate", *CHANNEL, *ends, "--json", *["--pass-tags"] * tags
    ) as emulator:
        for part in sent:
            part.tofile(tmp_path / "sent")
            with started(*PEER, peers[0], into, tmp_path / "sent", 0, tags):  # killed on leaving
                printed = run(
                    *PEER, peers[1], out_of, tmp_path / "received", part.size, tags
                ).stdout
            received.append(np.fromfile(tmp_path / "received", np.complex64))
            assert json.loads(printed.splitlines()[-1]) == [1244] * tags
        assert json.loads(emulator.stdout.readline())["samples_per_s"] >= 0
        emulator.send_signal(signal.SIGINT)
        assert emulator.wait(60) == 0
        assert "stopped after 200000 samples" in emulator.stderr.read()
    assert np.array_equal(np.ravel(received), fading.Channel(1e6, 300, "EVA").apply(sent.ravel()))


def test_control_and_malformed_messages():
    into, out_of, steering = free_addresses(3)
    ends = ["--input", f"zmq-pull:{into}", "--output", f"zmq-push:{out_of}", "--control", steering]
    with (
        started("gr_fading", "emulate", *CHANNEL, *ends) as emulator,
        connected(zmq.PUSH, into, bind=True) as transmitter,
        connected(zmq.PULL, out_of) as receiver,
        connected(zmq.REQ, steering) as operator,
    ):
        for request, cause in (
            (b"{", "not valid YAML or JSON"),
            (b'{"gain_db": -3, "doppler_hz": -1}', "doppler_hz"),
            (b'{"profile": "/etc/hostname"}', "unknown profile"),
        ):
            operator.send(request)
            assert cause in operator.recv_json()["error"]
        operator.send_json({"profile": "ETU", "noise_db": -20})
        assert operator.recv_json()["noise_db"] == -20
        sent = white_noise(500)
        for message in (b"odd", b"", b"odd", sent.tobytes()):
            transmitter.send(message)
        received = b""
        while len(received) < sent.nbytes:
            received += receiver.recv()
        emulator.terminate()
        assert emulator.wait(60) == 0
        assert emulator.stderr.read().count("dropping a message") == 1
    assert received == fading.Channel(1e6, 300, "ETU", noise_db=-20).apply(sent).tobytes()


def test_the_flags_for_speed_reach_the_channel(capsys):
    flags = ["--samp-rate", "30.72e6", "--profile", "ETU70", "--max-latency-s", "1m"]
    assert cli.main(["emulate", *flags, "--threads", "2", "--check", "--json"]) == 0
    wanted = fading.Channel(30.72e6, None, "ETU70", max_latency_s=1e-3, threads=2)
    assert json.loads(capsys.readouterr().out)[0]["latency"] == wanted.latency()


def test_a_taken_port_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        address = f"tcp://127.0.0.1:{taken.getsockname()[1]}"
        ends = ["--input", f"zmq-pull:{free_addresses(1)[0]}", "--output", f"zmq-push:{address}"]
        error = run("gr_fading", "emulate", *CHANNEL, *ends, status=1).stderr
        assert address in error
        assert "in use" in error
        with pytest.raises(RuntimeError, match="in use"):
            control.Server(address).open()


def test_a_missing_device_is_named():
    device = "soapy:driver=absent"  # no such driver, so nothing searches
    ends = [
        "--input",
        device,
        "--rx-freq-hz",
        "1e9",
        "--output",
        f"zmq-push:{free_addresses(1)[0]}",
    ]
    assert (
        f"cannot open the device {device}"
        in run("gr_fading", "emulate", *CHANNEL, *ends, status=1).stderr
    )


@pytest.mark.parametrize("flags", [[], ["--tx-freq-hz", "1e9"], ["--tx-gain-db", "0"]])
def test_no_transmitting_without_frequency_and_gain(flags, capsys):
    assert (
        cli.main(["emulate", *CHANNEL, "--output", "soapy:driver=absent", "--check", *flags]) == 1
    )
    assert "--tx-freq-hz and --tx-gain-db" in capsys.readouterr().err


@pytest.mark.parametrize(
    "address", ["tcp://*:5557", "tcp://0.0.0.0:5557", "tcp://lo:5557", "udp://127.0.0.1:1"]
)
def test_control_stays_on_loopback(address):
    with pytest.raises(ValueError, match="loopback"):
        control.Server(address)  # refused before any socket is made
