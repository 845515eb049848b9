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
from .known import Duplex, habits_of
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


class _Arguments(ctypes.Structure):
    _fields_ = (
        ("size", ctypes.c_size_t),
        ("keys", ctypes.POINTER(ctypes.c_char_p)),
        ("values", ctypes.POINTER(ctypes.c_char_p)),
    )


def _discover(arguments: str) -> dict[str, str]:
    """The device that SoapySDR will open for them. gr-soapy does not tell Python its driver."""
    library, count = ctypes.CDLL(soapy.soapy_python.__file__), ctypes.c_size_t()
    library.SoapySDRDevice_enumerateStrArgs.restype = ctypes.POINTER(_Arguments)
    found = library.SoapySDRDevice_enumerateStrArgs(arguments.encode(), ctypes.byref(count))
    if not count.value:  # a driver may open what it does not list
        pairs = (each.partition("=") for each in arguments.split(","))
        return {key.strip(): value.strip() for key, _, value in pairs}
    first = found[0]
    described = {
        first.keys[n].decode(errors="replace"): first.values[n].decode(errors="replace")
        for n in range(first.size)
    }
    library.SoapySDRKwargsList_clear(found, count)
    return described


class SoapyRadio(Radio):
    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.width = stream.ports[-1].channel + 1  # the blocks always count from channel 0
        device = _discover(stream.arguments)
        self.habits = habits_of("soapy", device.get("driver", ""))
        self.identity = frozenset(device.items())
        if stream.first.way == "tx" and self.habits.duplex is Duplex.RECEIVE_ONLY:
            raise ValueError(f"the {self.habits.title} only receives")
        self.block = self._make([""] * self.width)
        if any(tune_args := self._tune_args()):  # only a new block takes them
            self.block = self._make(tune_args)
        # After a read that times out, the scheduler would rest for a quarter of a second.
        self.block.set_blkd_input_timer_value(_AFTER_NOTHING_MS)
        if stream.first.way == "rx" and (whole := self.habits.rx_buffer_samples):
            # Read in parts, a HackRF keeps back the end of each buffer until the next has come.
            self.block.set_min_output_buffer(4 * whole)
            self.block.set_min_noutput_items(whole)
        self._has_time = self.habits.has_clock is not False and self.block.has_hardware_time("")
        self._tuned_by_stages: set[int] = set()
        self._shifts_hz: dict[int, float] = {}

    def _make(self, tune_args: list[str]) -> Any:
        stream = self.stream
        make = soapy.source if stream.first.way == "rx" else soapy.sink
        arguments = (stream.arguments, "fc32", self.width, "", self.asked("stream_args"))
        may_burst = stream.first.way == "tx" and not stream.follows
        try:
            with _zeroed_memory() if may_burst else nullcontext():
                return make(*arguments, tune_args, [""])
        except RuntimeError as error:
            if "make() no match" in str(error):
                raise RuntimeError("SoapySDR has no such driver installed") from None
            raise

    def _tune_args(self) -> list[str]:
        found = [""] * self.width
        for port in self.stream.ports:
            if port.lo_offset_hz and any(
                each.key == "OFFSET" for each in self.block.get_frequency_args_info(port.channel)
            ):
                found[port.channel] = f"OFFSET={port.lo_offset_hz!r}"
        return found

    def index(self, port: Port) -> int:
        return port.channel

    def set_references(self, clock_source: str, time_source: str) -> None:
        if clock_source:
            self.block.set_clock_source(clock_source)
        if time_source:
            self.block.set_time_source(time_source)

    def set_rate(self, port: Port) -> float:
        rates = list(map(_span, self.block.get_sample_rate_range(port.channel)))
        if rates and not any(each.low <= port.samp_rate <= each.high for each in rates):
            below = [each.high for each in rates if each.high < port.samp_rate]
            above = [each.low for each in rates if each.low > port.samp_rate]
            nearest = [f"{rate / 1e6:.10g}" for rate in sorted(below)[-1:] + sorted(above)[:1]]
            raise ValueError(
                f"it has no sample rate of {port.samp_rate / 1e6:.10g} MS/s; "
                f"the nearest is {' or '.join(nearest)} MS/s"
            )
        self.block.set_sample_rate(port.channel, port.samp_rate)
        return self.block.get_sample_rate(port.channel)

    def tune(self, port: Port) -> None:
        """Few drivers take the argument for an LO offset, and a Lime's ignores it."""
        block, channel, lo_hz = self.block, port.channel, port.freq_hz + port.lo_offset_hz
        block.set_frequency(channel, port.freq_hz)
        if not port.lo_offset_hz or not (stages := block.list_frequencies(channel)):
            return
        if abs(block.get_frequency(channel, stages[0]) - lo_hz) <= abs(port.lo_offset_hz) / 2:
            return
        if "BB" in stages[1:]:
            block.set_frequency(channel, stages[0], lo_hz)
            rest_hz = port.freq_hz - block.get_frequency(channel, stages[0])
            block.set_frequency(channel, "BB", rest_hz)
            self._tuned_by_stages.add(channel)
        else:
            block.set_frequency(channel, lo_hz)
            self._shifts_hz[channel] = port.lo_offset_hz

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
        stages, shift_hz = block.list_frequencies(channel), self._shifts_hz.get(channel, 0.0)
        if channel in self._tuned_by_stages:  # a Lime's own sum leaves its mixer out
            freq_hz = sum(block.get_frequency(channel, each) for each in (stages[0], "BB"))
        else:
            freq_hz = block.get_frequency(channel) - shift_hz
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
            shift_hz=shift_hz,
        )

    def time(self) -> Time | None:
        if not self._has_time:
            return None
        whole_s, part_ns = divmod(self.block.get_hardware_time(""), 10**9)
        return Time(whole_s, part_ns / 1e9)

    def ask_for_stamp(self) -> None:
        # The source tags after any tuning, and to set an absent stage to 0 tunes nothing.
        self.block.set_frequency(0, "no stage", 0.0)

    def packet(self) -> int:
        return self.block.max_noutput_items()  # where it has put the stream's MTU

    def expect_lengths(self) -> None:
        self.block.set_length_tag_name(_LENGTH_KEY)

    def tags(self, piece: Piece) -> list[tuple[int, str, Any]]:
        return [(0, _LENGTH_KEY, pmt.from_long(piece.burst_length))] if piece.burst_length else []
