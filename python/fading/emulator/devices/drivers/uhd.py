# SPDX-License-Identifier: GPL-3.0-or-later
"""A radio behind gr-uhd. Written from that module's source; it has not met hardware."""

import time
from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np
import pmt
from gnuradio import gr, uhd

from ..plan import Stream
from ..settings import Port
from .known import habits_of
from .radio import Piece, Radio, Reading, Span, Time

_LOCK_TRIES = 15  # a tenth of a second apart
_OPENING_AHEAD_S, _OPENING_SAMPLES = 0.03, 2
_FIGURES = {
    "underflow": "underruns",
    "underflow_in_packet": "underruns",
    "time_error": "late_packets",
    "seq_error": "sequence_errors",
    "seq_error_in_burst": "sequence_errors",
}


def _span(given: Any) -> Span:
    return Span(given.start(), given.stop(), given.step())


class _Events(gr.basic_block):
    """Counts the faults in a sink's messages, by channel and figure."""

    def __init__(self) -> None:
        super().__init__("events", None, None)
        self.counts: Counter[tuple[int, str]] = Counter()
        self.message_port_register_in(pmt.intern("events"))
        self.set_msg_handler(pmt.intern("events"), self.take)

    def take(self, message: Any) -> None:
        events = pmt.dict_ref(pmt.cdr(message), pmt.intern("event_code"), pmt.PMT_NIL)
        channel = pmt.dict_ref(pmt.cdr(message), pmt.intern("channel"), pmt.from_uint64(0))
        for event, figure in _FIGURES.items():
            self.counts[pmt.to_uint64(channel), figure] += pmt.list_has(events, pmt.intern(event))


class UhdRadio(Radio):
    transmits_on_time = True

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.width = len(stream.ports)
        wanted = uhd.stream_args(
            cpu_format="fc32",
            args=self.asked("stream_args"),
            channels=[port.channel for port in stream.ports],
        )
        make = uhd.usrp_source if stream.first.way == "rx" else uhd.usrp_sink
        self.block = make(stream.arguments, wanted)
        board = self.block.get_usrp_info(0)
        self.habits = habits_of("uhd", board.get("mboard_id", ""))
        self.identity = board.get("mboard_serial") or stream.radio
        self._lo_hz: dict[int, float] = {}
        self._events = _Events()
        self._opening_time = Time(0, 0.0)

    def index(self, port: Port) -> int:
        return self.stream.ports.index(port)

    def set_references(self, clock_source: str, time_source: str) -> None:
        for board in range(self.block.get_num_mboards()):
            if clock_source:
                self.block.set_clock_source(clock_source, board)
            if time_source:
                self.block.set_time_source(time_source, board)
            if clock_source not in ("", "internal"):
                self._wait_for_lock(clock_source, board)
        if time_source not in ("", "internal", "none"):
            self.block.set_time_unknown_pps(uhd.time_spec(0.0))  # raises if no pulse comes

    def _wait_for_lock(self, clock_source: str, board: int) -> None:
        sensor = "mimo_locked" if clock_source == "mimo" else "ref_locked"
        if sensor not in self.block.get_mboard_sensor_names(board):
            return
        for _ in range(_LOCK_TRIES):
            if self.block.get_mboard_sensor(sensor, board).to_bool():
                return
            time.sleep(0.1)
        raise RuntimeError(f"it does not lock to the clock source {clock_source!r}")

    def set_rate(self, port: Port) -> float:
        self.block.set_samp_rate(port.samp_rate)
        return self.block.get_samp_rate()

    def tune(self, port: Port) -> None:
        # An offset of 0 would forbid the one that some daughterboards choose for themselves.
        offset = [port.lo_offset_hz] if port.lo_offset_hz else []
        result = self.block.set_center_freq(
            uhd.tune_request(port.freq_hz, *offset), self.index(port)
        )
        self._lo_hz[port.channel] = result.actual_rf_freq

    def antennas(self, port: Port) -> list[str]:
        return self.block.get_antennas(self.index(port))

    def gains_db(self, port: Port) -> Span:
        return _span(self.block.get_gain_range(self.index(port)))

    def bandwidths_hz(self, port: Port) -> list[Span]:
        return [_span(self.block.get_bandwidth_range(self.index(port)))]

    def set(self, name: str, port: Port, value: Any) -> None:
        getattr(self.block, f"set_{name}")(value, self.index(port))

    def turn_agc_off(self, port: Port) -> None:
        with suppress(RuntimeError):  # as those do that have none
            self.block.set_rx_agc(False, self.index(port))

    def read(self, port: Port) -> Reading:
        block, index = self.block, self.index(port)
        freq_hz = block.get_center_freq(index)
        return Reading(
            samp_rate=block.get_samp_rate(),
            freq_hz=freq_hz,
            gain_db=block.get_gain(index),
            antenna=block.get_antenna(index),
            bandwidth_hz=block.get_bandwidth(index) or None,
            lo_offset_hz=self._lo_hz[port.channel] - freq_hz,
            agc=None,
            clock_source=block.get_clock_source(0),
            time_source=block.get_time_source(0),
        )

    def time(self) -> Time:
        now = self.block.get_time_now()
        return Time(now.get_full_secs(), now.get_frac_secs())

    def ask_for_stamp(self) -> None:
        command = pmt.dict_add(pmt.make_dict(), pmt.intern("tag"), pmt.PMT_T)
        self.block.to_basic_block()._post(pmt.intern("command"), command)

    def opening(self) -> list[Piece]:
        """A short burst of silence, which uses up the empty start of burst that gr-uhd sends.

        UHD keeps that one's flags, and writes them over those of the next send: it loses its end
        of burst and, with two channels, gets a time unless it has its own. So there are two sends.
        """
        self._opening_time = self.time().plus(_OPENING_AHEAD_S)
        rows = [np.zeros(_OPENING_SAMPLES, np.complex64)] * self.width
        first = Piece(rows, starts_burst=True, ends_burst=True, time=self._opening_time)
        return [first, Piece(rows, ends_burst=True)]

    def has_opened(self) -> bool:
        return self.time().since(self._opening_time) * self.block.get_samp_rate() > (
            2 * _OPENING_SAMPLES
        )

    def tags(self, piece: Piece) -> list[tuple[int, str, Any]]:
        tags = []
        if piece.starts_burst:
            tags.append((0, "tx_sob", pmt.PMT_T))
        if piece.time:
            parts = pmt.from_uint64(piece.time.whole_s), pmt.from_double(piece.time.part_s)
            tags.append((0, "tx_time", pmt.make_tuple(*parts)))
        if piece.ends_burst:
            tags.append((len(piece.rows[0]) - 1, "tx_eob", pmt.PMT_T))
        return tags

    def watch(self, flowgraph: Any) -> None:
        flowgraph.msg_connect(self.block, "async_msgs", self._events, "events")

    def faults(self, port: Port) -> dict[str, int]:
        return {name: self._events.counts[self.index(port), name] for name in _FIGURES.values()}
