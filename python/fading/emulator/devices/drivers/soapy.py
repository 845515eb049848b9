# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio behind gr-soapy. Its sink cannot transmit at a given time."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import pmt
from gnuradio import soapy

from ..plan import Stream
from ..settings import Port
from .radio import Piece, Radio, Reading, Span, Time

_LENGTH_KEY = "burst_length"
_M_PERTURB = -6
_AFTER_NOTHING_MS = 5


@contextmanager
def _zeroed_memory() -> Iterator[None]:
    """gr-soapy's sink never initialises its count of a burst's samples; glibc can do it."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)
    mallopt(_M_PERTURB, 0xFF)  # new memory is filled with the complement
    try:
        yield
    finally:
        mallopt(_M_PERTURB, 0)


def _span(given: Any) -> Span:
    return Span(given.minimum(), given.maximum(), given.step())


class SoapyRadio(Radio):
    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.width = stream.ports[-1].channel + 1  # the blocks always count from channel 0
        tuning = [""] * self.width
        for port in stream.ports:
            tuning[port.channel] = f"OFFSET={port.lo_offset_hz!r}" if port.lo_offset_hz else ""
        make = soapy.source if stream.first.way == "rx" else soapy.sink
        arguments = (stream.arguments, "fc32", self.width, "", self.asked("stream_args"))
        may_burst = stream.first.way == "tx" and not stream.follows
        try:
            with _zeroed_memory() if may_burst else nullcontext():
                self.block = make(*arguments, tuning, [""])
        except RuntimeError as error:
            if "make() no match" in str(error):
                raise RuntimeError("SoapySDR has no such driver installed") from None
            raise
        # After a read that times out, the scheduler would rest for a quarter of a second.
        self.block.set_blkd_input_timer_value(_AFTER_NOTHING_MS)
        self._has_time = self.block.has_hardware_time("")

    def index(self, port: Port) -> int:
        return port.channel

    def set_references(self, clock_source: str, time_source: str) -> None:
        if clock_source:
            self.block.set_clock_source(clock_source)
        if time_source:
            self.block.set_time_source(time_source)

    def set_rate(self, port: Port) -> float:
        self.block.set_sample_rate(port.channel, port.samp_rate)
        return self.block.get_sample_rate(port.channel)

    def tune(self, port: Port) -> None:
        self.block.set_frequency(port.channel, port.freq_hz)

    def antennas(self, port: Port) -> list[str]:
        return self.block.list_antennas(port.channel)

    def gains_db(self, port: Port) -> Span:
        return _span(self.block.get_gain_range(port.channel))

    def bandwidths_hz(self, port: Port) -> list[Span]:
        return list(map(_span, self.block.get_bandwidth_range(port.channel)))

    def set(self, name: str, port: Port, value: Any) -> None:
        getattr(self.block, f"set_{name}")(port.channel, value)

    def turn_agc_off(self, port: Port) -> None:
        if self.block.has_gain_mode(port.channel):
            self.block.set_gain_mode(port.channel, False)

    def read(self, port: Port) -> Reading:
        block, channel = self.block, port.channel
        freq_hz, stages = block.get_frequency(channel), block.list_frequencies(channel)
        has_agc = port.way == "rx" and block.has_gain_mode(channel)
        return Reading(
            samp_rate=block.get_sample_rate(channel),
            freq_hz=freq_hz,
            gain_db=block.get_gain(channel),
            antenna=block.get_antenna(channel),
            bandwidth_hz=block.get_bandwidth(channel) or None,
            lo_offset_hz=block.get_frequency(channel, stages[0]) - freq_hz if stages else None,
            agc=block.get_gain_mode(channel) if has_agc else None,
            clock_source=block.get_clock_source(),
            time_source=block.get_time_source(),
        )

    def time(self) -> Time | None:
        if not self._has_time:
            return None
        whole_s, part_ns = divmod(self.block.get_hardware_time(""), 10**9)
        return Time(whole_s, part_ns / 1e9)

    def expect_lengths(self) -> None:
        self.block.set_length_tag_name(_LENGTH_KEY)

    def tags(self, piece: Piece) -> list[tuple[int, str, Any]]:
        return [(0, _LENGTH_KEY, pmt.from_long(piece.burst_length))] if piece.burst_length else []
