# SPDX-License-Identifier: GPL-3.0-or-later
"""What a whole cell costs the emulator, beside a bare forwarder and the same links on arrays."""

import json
import statistics
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gnuradio import fading

from .emulator import Processes, noise, verdict
from .timing import ROUNDS, heading, row

_AHEAD = 4  # subframes of 1 ms
_RATE_OF_20_MHZ = 23.04e6
_WITH_FFTS = {"max_latency_s": 1e-3}


class _Cell(Processes):
    """A base and its handsets, which send 4 ms ahead of what they have heard."""

    def __init__(self, handsets: int, samp_rate: float) -> None:
        super().__init__()
        self._names, self._samp_rate = ["base", *(f"ue{n}" for n in range(handsets))], samp_rate
        self._peers = [self.peer(name) for name in self._names]
        self._subframe = noise(round(samp_rate / 1e3))

    def forward(self) -> "_Cell":
        ends = [self.address(f"{name}.{side}") for name in self._names for side in ("tx", "rx")]
        return self._begin("fading-forwarder", *ends)

    def emulate(self, link: dict[str, Any], absent: int = 0, **top: Any) -> "_Cell":
        names = [*self._names, *(f"absent{n}" for n in range(absent))]
        nodes = {
            name: {
                "inputs": [f"zmq-req:{self.address(name)}.tx"],
                "outputs": [f"zmq-rep:{self.address(name)}.rx"],
                "noise_db": -40,
                "optional": name not in self._names,
            }
            for name in names
        }
        links = [{"from": "base", "to": to, "two_way": "independent"} | link for to in names[1:]]
        whole = {"version": 1, "samp_rate": self._samp_rate, "nodes": nodes, "links": links}
        (path := self.folder / "cell.json").write_text(json.dumps(whole | top))
        return self._begin("gr_fading", "emulate", "--scenario", path)

    def _begin(self, *command: Any) -> "_Cell":
        self._process = self.start(*command)
        for sender, _ in self._peers * _AHEAD:
            sender.recv()
            sender.send(self._subframe, copy=False)
        for _, receiver in self._peers:
            receiver.send(self._subframe.size.to_bytes(4, "little"))
        self.seconds_a_second(100)
        return self

    def _processor_s(self) -> float:
        threads = Path(f"/proc/{self._process}/task").glob("*/schedstat")
        return 1e-9 * sum(int(each.read_text().split()[0]) for each in threads)

    def seconds_a_second(self, subframes: int) -> tuple[float, float]:
        """On the processor, by all its threads, and on the clock."""
        size, start_s, used_s = self._subframe.size, time.perf_counter(), self._processor_s()
        for sender, receiver in self._peers * subframes:
            missing = size
            while missing:
                missing -= len(receiver.recv(copy=False)) // self._subframe.itemsize
                receiver.send((missing or size).to_bytes(4, "little"))
            sender.recv()
            sender.send(self._subframe, copy=False)
        spent_s = self._processor_s() - used_s, time.perf_counter() - start_s
        return spent_s[0] * 1e3 / subframes, spent_s[1] * 1e3 / subframes


def _on_arrays_s(channels: Sequence[fading.Channel], subframes: int) -> float:
    subframe, start_s = noise(round(channels[0].samp_rate() / 1e3)), time.process_time()
    for channel in [*channels] * subframes:
        channel.apply(subframe)
    return (time.process_time() - start_s) * 1e3 / subframes


def _cost(handsets: int, profile: str, samp_rate: float, most: float) -> None:
    channels = [fading.Channel(samp_rate, None, profile, seed=n) for n in range(2 * handsets)]
    subframes = round(3e10 / samp_rate / (1 + handsets))
    with _Cell(handsets, samp_rate) as ours, _Cell(handsets, samp_rate) as bare:
        ours.emulate({"profile": profile})
        bare.forward()
        rounds = [
            (
                ours.seconds_a_second(subframes)[0],
                bare.seconds_a_second(subframes)[0],
                _on_arrays_s(channels, subframes),
            )
            for _ in range(ROUNDS)
        ]
    ratio = statistics.median(
        emulator / (forwarder + links) for emulator, forwarder, links in rounds
    )
    figures = (f"{statistics.median(each):.3f}" for each in zip(*rounds, strict=True))
    name = f"{handsets} on {profile}, {samp_rate / 1e6:g} MS/s"
    row(name, *figures, f"{ratio:.2f}", f"{most}, {verdict(ratio <= most)}")


def _medians(handsets: int, link: dict[str, Any], **keys: Any) -> list[float]:
    with _Cell(handsets, _RATE_OF_20_MHZ) as cell:
        cell.emulate({"profile": "TDLA30-10"} | link, **keys)
        rounds = [cell.seconds_a_second(300) for _ in range(ROUNDS)]
    return [statistics.median(each) for each in zip(*rounds, strict=True)]


def _largest(name: str, link: dict[str, Any]) -> None:
    handsets, speeds = 0, [0.0]
    while (speed := 1 / _medians(handsets + 1, link)[1]) >= 1:
        handsets, speeds = handsets + 1, [*speeds, speed]
    row(name, str(handsets), f"{speeds[-1]:.2f}" if handsets else "", f"{speed:.2f}")


def cells() -> None:
    columns = "handsets", "emulator", "a bare forwarder", "the links on arrays", "ratio", "target"
    heading("Processor time for a second of a cell, in seconds", *columns)
    _cost(1, "EPA5", 5.76e6, 1.5)
    _cost(8, "TDLA30-10", _RATE_OF_20_MHZ, 1.2)

    heading("A second of a 20 MHz cell, in seconds", "handsets", "processor", "clock")
    for name, handsets, keys in (
        ("8, on one thread", 8, {"threads": 1}),
        ("8, on every core", 8, {}),
        ("1", 1, {}),
        ("1, and 7 that are absent", 1, {"absent": 7}),
    ):
        row(name, *(f"{each:.2f}" for each in _medians(handsets, {}, **keys)))

    speeds = "links", "handsets", "times real time", "with one more"
    heading("The largest 20 MHz cell in real time, with its peers on the same cores", *speeds)
    _largest("summed directly", {})
    _largest("with FFTs", _WITH_FFTS)
