# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenarios, emulators and peers for the emulator's tests. All sockets are the test's own."""

import json
import signal
import socket
import struct
import subprocess
import threading
from contextlib import ExitStack, contextmanager

import numpy as np
import zmq
from gnuradio.fading.emulator import control, scenario_file
from gnuradio.fading.emulator.engine import Engine

from tests.support import wait_until, white_noise

STILL = {"doppler_hz": 0, "k_factor": "inf"}  # a link that passes samples as they are
ONE_WAY = {"a": (1, 0), "b": (0, 1)}
A_TO_B = {"from": "a", "to": "b"}


def free_addresses(count):
    with ExitStack() as stack:
        listeners = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [f"tcp://127.0.0.1:{each.getsockname()[1]}" for each in listeners]


def _heed_hangups():
    """The command leaves SIGHUP ignored if it inherits that, as from a suite under nohup."""
    signal.signal(signal.SIGHUP, signal.SIG_DFL)


@contextmanager
def started(*command):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(
        list(map(str, command)), text=True, preexec_fn=_heed_hangups, **pipes
    ) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def connected(kind, address, bind=False):
    with zmq.Context() as context, context.socket(kind) as peer:
        peer.linger, peer.rcvtimeo, peer.sndtimeo = 0, 60_000, 60_000
        (peer.bind if bind else peer.connect)(address)
        yield peer


def address(folder, node, side, antenna=0):
    return f"ipc://{folder}/{node}.{side}{antenna}"


def write_scenario(folder, nodes, links, kinds=("req", "rep"), **top):
    """A node is (inputs, outputs), or (inputs, outputs, its other keys)."""
    described = {
        name: {
            "inputs": [f"zmq-{kinds[0]}:{address(folder, name, 'tx', n)}" for n in range(inputs)],
            "outputs": [f"zmq-{kinds[1]}:{address(folder, name, 'rx', n)}" for n in range(outputs)],
            **dict(*keys),
        }
        for name, (inputs, outputs, *keys) in nodes.items()
    }
    whole = {"version": 1, "samp_rate": 1e6, "nodes": described, "links": links} | top
    (folder / "cell.json").write_text(json.dumps(whole))
    return folder / "cell.json"


def engine_for(folder, nodes, links, **top):
    return Engine(scenario_file.load(write_scenario(folder, nodes, links, **top)))


@contextmanager
def running(engine):
    thread = threading.Thread(target=engine.run, daemon=True)
    thread.start()
    try:
        wait_until(lambda: engine.started.is_set() or not thread.is_alive())
        yield engine
        assert thread.is_alive()
    finally:
        engine.stop()
        thread.join(60)
    assert not thread.is_alive()


def receive(peer, count):
    """From a REQ or PULL socket. A REQ socket asks for no more than it needs."""
    data = b""
    while len(data) < 8 * count:
        if peer.type == zmq.REQ:
            peer.send(struct.pack("=I", count - len(data) // 8))
        data += peer.recv()
    return np.frombuffer(data, np.complex64)


def send(peer, samples):
    """From a REP or PUSH socket."""
    if peer.type == zmq.REP:
        peer.recv()
    peer.send(np.asarray(samples, np.complex64).tobytes())


def sender(folder, node, kind=zmq.REP):
    return connected(kind, address(folder, node, "tx"), bind=True)


def receiver(folder, node, kind=zmq.REQ, antenna=0):
    return connected(kind, address(folder, node, "rx", antenna))


def ask(engine, request):
    return control.answer(engine.cell, json.dumps(request).encode())


def node_state(engine, name):
    return ask(engine, {"node": name})


def heard_at_b(folder, engine, sent, antennas=1):
    with running(engine), ExitStack() as exits:
        for name, samples in sent.items():
            send(exits.enter_context(sender(folder, name)), samples)
        ears = [exits.enter_context(receiver(folder, "b", antenna=n)) for n in range(antennas)]
        return np.array([receive(each, len(sent["a"])) for each in ears])


class Stack:
    """A node with one antenna, which the test steps. It keeps what it has sent and heard."""

    def __init__(self, tx, rx, seed):
        self.tx, self.rx, self._seed = tx, rx, seed
        self.sent = self.heard = np.zeros(0, np.complex64)
        self._has_asked = False

    def send(self, count, level=1):
        samples = level * white_noise(count, [self._seed, len(self.sent)])
        send(self.tx, samples)
        self.sent = np.append(self.sent, samples)

    def ask(self, count):
        self.rx.send(struct.pack("=I", count))
        self._has_asked = True

    def hear(self, count):
        end = len(self.heard) + count
        while len(self.heard) < end:
            if self.rx.type == zmq.REQ and not self._has_asked:
                self.ask(end - len(self.heard))
            self.heard = np.append(self.heard, np.frombuffer(self.rx.recv(), np.complex64))
            self._has_asked = False

    def step(self, count=1000):
        self.hear(count)
        self.send(count)


@contextmanager
def stacks(folder, *nodes, kinds=(zmq.REP, zmq.REQ)):
    with ExitStack() as exits:
        yield [
            Stack(
                exits.enter_context(sender(folder, node, kinds[0])),
                exits.enter_context(receiver(folder, node, kinds[1])),
                sum(node.encode()),
            )
            for node in nodes
        ]
