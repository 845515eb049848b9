# SPDX-License-Identifier: GPL-3.0-or-later
"""The probe round the cable at one sample rate, by the same way as the emulator's samples go."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import zmq

from .. import devices
from ..devices.ports import RadioInlet, RadioOutlet
from ..streams import Chunk, Side
from .capture import Capture
from .findings import Findings, measure
from .probe import MOST_AT_ONCE, Probe

_SLEEP_MS = 50
_LOSSES = ("lost_samples", "dropped_samples")
_BAND_RATIO, _NARROWEST_BAND_RATIO = 0.5, 0.1


@dataclass(frozen=True)
class Bench:
    receiver: str
    transmitter: str
    device: Mapping[str, Any]
    """The settings, as under a node's `device`."""
    duration_s: float


class Trial(NamedTuple):
    samp_rate: float
    """The one that the radios took."""
    findings: Findings
    stated_delay_s: float
    delay_doubt_s: float
    counts: dict[str, float]
    """Of what went wrong, as the emulator would report them."""

    def faults(self) -> dict[str, float]:
        seen = {name: getattr(self.findings, name) for name in ("damaged_blocks", "delay_steps")}
        return {name: count for name, count in (seen | self.counts).items() if count}


def run(bench: Bench, samp_rate: float) -> Trial:
    sides = [
        Side("output", False, [bench.transmitter], samp_rate, bench.device, hears=["input"]),
        Side("input", True, [bench.receiver], samp_rate, bench.device),
    ]
    [outlet], [inlet] = devices.describe(sides)
    assert isinstance(inlet, RadioInlet) and isinstance(outlet, RadioOutlet)
    _check_carriers(inlet.port.freq_hz, outlet.port.freq_hz, samp_rate)
    try:
        inlet.open()
        outlet.open()
        samp_rate = _shared_rate(inlet, outlet)
        probe = Probe(samp_rate, _band_ratio(inlet, outlet))
        inlet.start()
        outlet.start()
        assert outlet.delay_s
        start, span = round(outlet.delay_s * samp_rate), round(bench.duration_s * samp_rate)
        capture = Capture(start, span, probe.period)
        _stream(inlet, outlet, probe, capture)
        counts = inlet.figures() | outlet.figures()
    finally:
        outlet.close()
        outlet.radios.wait_until_free()
    try:
        found = measure(probe, capture, samp_rate)
    except RuntimeError as error:
        if lost := [
            f"{counts[name]:.0f} {name.replace('_', ' ')}" for name in _LOSSES if counts[name]
        ]:
            raise RuntimeError(f"{error}; there were also {' and '.join(lost)}") from None
        raise
    apart_hz = outlet.port.freq_hz - inlet.port.freq_hz
    found = found._replace(frequency_offset_hz=found.frequency_offset_hz - apart_hz)
    return Trial(samp_rate, found, counts.pop("delay_s"), counts.pop("delay_doubt_s"), counts)


def _check_carriers(rx_hz: float, tx_hz: float, samp_rate: float) -> None:
    if abs(rx_hz - tx_hz) > samp_rate / 8:
        raise ValueError(
            f"--rx-freq-hz is {rx_hz / 1e6:.10g} MHz and --tx-freq-hz {tx_hz / 1e6:.10g} MHz, so "
            "the receiver would miss the signal; leave --rx-freq-hz out"
        )


def _shared_rate(inlet: RadioInlet, outlet: RadioOutlet) -> float:
    if not math.isclose(inlet.samp_rate, outlet.samp_rate, rel_tol=1e-9):
        raise RuntimeError(
            f"the receiver runs at {inlet.samp_rate:.12g} samples a second, but the transmitter "
            f"at {outlet.samp_rate:.12g}; choose a rate that both have"
        )
    return inlet.samp_rate


def _band_ratio(inlet: RadioInlet, outlet: RadioOutlet) -> float:
    """Clear of the filters' edges, and of what an LO offset that the emulator makes folds over."""
    shift_hz = max(abs(each.reading.shift_hz) for each in (inlet, outlet))
    left = 0.8 * (1 - 2 * shift_hz / inlet.samp_rate)
    return min(max(left, _NARROWEST_BAND_RATIO), _BAND_RATIO)


def _stream(inlet: RadioInlet, outlet: RadioOutlet, probe: Probe, capture: Capture) -> None:
    """A sample of the probe for each that is received, as a channel would give."""
    received = sent = 0
    while received < capture.end:
        ready = dict(zmq.zmq_poll([*inlet.waits(), *outlet.waits()], _SLEEP_MS))
        inlet.poll(ready)
        outlet.poll(ready)
        while (chunk := inlet.read()) is not None and received < capture.end:
            received += chunk.gap
            capture.take(chunk.samples[0], received)
            received += chunk.samples.shape[1]
            sent = _send(outlet, probe, sent, received)
        sent = _send(outlet, probe, sent, received)


def _send(outlet: RadioOutlet, probe: Probe, sent: int, until: int) -> int:
    while count := min(until - sent, outlet.room(), MOST_AT_ONCE):
        if not outlet.write(Chunk(probe.samples(sent, count)[np.newaxis])):
            break
        sent += count
    return sent
