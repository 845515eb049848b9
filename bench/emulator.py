# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_fading emulate` beside a bare ZeroMQ forwarder and the array channel."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import zmq
from gnuradio import fading

from .timing import LTE_RATE, ROUNDS, compare, comparison_heading, heading, row

_IN_FLIGHT = 6
_FORWARDER = """
import sys, zmq
context = zmq.Context()
source, sink = context.socket(zmq.REQ), context.socket(zmq.REP)
source.connect(sys.argv[1])
sink.bind(sys.argv[2])
while True:
    source.send(b"0")
    sink.recv()
    sink.send(source.recv(copy=False), copy=False)
"""


def noise(count: int) -> Any:
    return np.random.default_rng(0).normal(size=2 * count).astype(np.float32).view(np.complex64)


class Processes(ExitStack):
    """Processes and sockets that end together."""

    def __init__(self) -> None:
        super().__init__()
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self._context = zmq.Context()
        self._context.setsockopt(zmq.RCVTIMEO, 60_000)
        self._context.setsockopt(zmq.SNDTIMEO, 60_000)
        self._sockets: list[zmq.Socket] = []
        self.callback(self._context.destroy, linger=0)

    def address(self, name: str) -> str:
        return f"ipc://{self.folder}/{name}"

    def peer(self, name: str, kinds: Sequence[int] = (zmq.REP, zmq.REQ)) -> Any:
        sender, receiver = map(self._context.socket, kinds)
        sender.bind(self.address(f"{name}.tx"))
        receiver.connect(self.address(f"{name}.rx"))
        self._sockets += [sender, receiver]
        return sender, receiver

    def start(self, *command: Any) -> int:
        quiet: Any = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = self.enter_context(subprocess.Popen(list(map(str, command)), **quiet))
        self.callback(process.terminate)
        return process.pid

    def one_link(self, samp_rate: float, inlet: str, outlet: str) -> None:
        ends = ["--input", f"{inlet}:{self.address('link.tx')}"]
        ends += ["--output", f"{outlet}:{self.address('link.rx')}"]
        self.start("gr_fading", "emulate", "--samp-rate", samp_rate, "--profile", "EVA70", *ends)


def _exchange(peers: Sequence[Any], subframe: bytes) -> None:
    """Every peer sends a subframe, and waits for one."""
    for sender, receiver in peers:
        receiver.send(b"0")
        sender.recv()
        sender.send(subframe)
    for _, receiver in peers:
        missing = len(subframe) - len(receiver.recv(copy=False))
        while missing:
            receiver.send(b"0")
            missing -= len(receiver.recv(copy=False))


def _median_s(call: Callable[[], Any], repeats: int) -> float:
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        call()
        times_s.append(time.perf_counter() - start_s)
    return statistics.median(times_s)


def _by_turns_ms(calls: Sequence[Callable[[], Any]], repeats: int) -> list[float]:
    rounds = [[_median_s(each, repeats) for each in calls] for _ in range(ROUNDS)]
    return [1e3 * statistics.median(each) for each in zip(*rounds, strict=True)]


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"


def _round_trip(count: int) -> None:
    samples, channel = noise(count), fading.Channel(1e3 * count, None, "EVA70")
    subframe = samples.tobytes()
    with Processes() as bench:
        link, bare = bench.peer("link"), bench.peer("bare")
        bench.one_link(1e3 * count, "zmq-req", "zmq-rep")
        bench.start(sys.executable, "-c", _FORWARDER, *map(bench.address, ("bare.tx", "bare.rx")))
        calls = [
            lambda: _exchange([link], subframe),
            lambda: _exchange([bare], subframe),
            lambda: channel.apply(samples),
        ]
        ours, forwarder, alone = _by_turns_ms(calls, 100)
    most = 2 * forwarder + alone
    figures = (f"{each:.3f}" for each in (ours, forwarder, alone))
    row(str(count), *figures, f"{most:.3f}, {verdict(ours <= most)}")


def _throughput() -> None:
    samples, messages = noise(30720), 300
    channel, subframe = fading.Channel(LTE_RATE, None, "EVA70"), samples.tobytes()

    def through(sender: Any, receiver: Any) -> None:
        received = 0
        for sent in range(messages + _IN_FLIGHT):
            if sent < messages:
                sender.send(subframe, copy=False)
            while received < (sent + 1 - _IN_FLIGHT) * len(subframe):
                received += len(receiver.recv(copy=False))

    with Processes() as bench:
        peer = bench.peer("link", (zmq.PUSH, zmq.PULL))
        bench.one_link(LTE_RATE, "zmq-pull", "zmq-push")
        compare(
            "EVA, PUSH/PULL",
            lambda: messages * samples.size / _median_s(lambda: through(*peer), 1),
            "the array channel",
            lambda: samples.size / _median_s(lambda: channel.apply(samples), messages),
            0.5,
        )


@contextmanager
def _cell(handsets: int) -> Iterator[tuple[Callable[[], None], int]]:
    """What passes a subframe each way between a base and its handsets, and the process."""
    names, subframe = ["base", *(f"ue{n}" for n in range(handsets))], noise(5760).tobytes()
    with Processes() as bench:
        nodes = {
            name: {
                "inputs": [f"zmq-req:{bench.address(name)}.tx"],
                "outputs": [f"zmq-rep:{bench.address(name)}.rx"],
                "noise_db": -40,
            }
            for name in names
        }
        links = [
            {"from": "base", "to": to, "profile": "EVA70", "two_way": True} for to in names[1:]
        ]
        path = bench.folder / "cell.json"
        path.write_text(
            json.dumps({"version": 1, "samp_rate": 5.76e6, "nodes": nodes, "links": links})
        )
        peers = [bench.peer(name) for name in names]
        yield (
            lambda: _exchange(peers, subframe),
            bench.start("gr_fading", "emulate", "--scenario", path),
        )


def _resident_mb(process: int) -> float:
    return int(Path(f"/proc/{process}/status").read_text().split("VmRSS:")[1].split()[0]) / 1024


def _cells() -> None:
    heading("Two-way EVA at 5.76 MS/s", "handsets", "ms a subframe", "ms for each link", "target")
    with _cell(3) as (few, process), _cell(30) as (many, _):
        few_ms, many_ms = _by_turns_ms([few, many], 30)
        row("3", f"{few_ms:.2f}", f"{few_ms / 6:.3f}", "")
        target = f"{few_ms / 6:.3f}, {verdict(many_ms <= 10 * few_ms)}"
        row("30", f"{many_ms:.2f}", f"{many_ms / 60:.3f}", target)
        heading("The emulator's memory, with 3 handsets", "further subframes", "MB")
        for subframes in range(0, 6000, 2000):
            _median_s(few, 2000)
            row(str(subframes), f"{_resident_mb(process):.1f}")


def emulator() -> None:
    columns = "samples", "ms", "a bare forwarder, ms", "the channel, ms", "target, ms"
    heading("A subframe's round trip through the emulator: EVA, REQ/REP", *columns)
    for count in (5760, 23040):
        _round_trip(count)
    comparison_heading("The emulator, with both peers on the same machine")
    _throughput()
    _cells()
