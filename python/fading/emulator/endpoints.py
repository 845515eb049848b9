# SPDX-License-Identifier: GPL-3.0-or-later
"""The two ends of the emulator, as GNU Radio's own UHD, Soapy and ZeroMQ blocks."""

import tempfile
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, ClassVar

from gnuradio import gr, zeromq

from ..support import checks
from .relays import QUEUED_MESSAGES, Receiver, Replier

_DEVICES = ("uhd", "soapy")
_POLL_MS = 50


@dataclass
class _Endpoint:
    """Building one checks its description; nothing is opened until `open`."""

    description: str
    frequency_hz: float | None
    gain_db: float | None
    antenna: str | None

    side: ClassVar[str]
    block_kind: ClassVar[str]
    sockets: ClassVar[tuple[str, str]]

    def __post_init__(self) -> None:
        self.kind, _, self.address = self.description.partition(":")
        if self.kind not in self.sockets + _DEVICES:
            kinds = ", ".join(f"{each}:" for each in self.sockets + _DEVICES)
            raise ValueError(f"{self.description!r} must start with one of {kinds}")
        self.is_device = self.kind in _DEVICES
        if not self.is_device:
            return
        if self.side == "tx" and None in (self.frequency_hz, self.gain_db):
            raise ValueError("to transmit on a device, give both --tx-freq-hz and --tx-gain-db")
        if self.frequency_hz is None:
            raise ValueError("to receive from a device, give --rx-freq-hz")
        checks.real(f"--{self.side}-freq-hz", self.frequency_hz, 1, 1e15)
        if self.gain_db is not None:
            checks.real(f"--{self.side}-gain-db", self.gain_db, -200, 200)

    def open(self, samp_rate: float, pass_tags: bool, stack: ExitStack) -> Any:
        try:
            if self.is_device:
                return self._uhd(samp_rate) if self.kind == "uhd" else self._soapy(samp_rate)
            return self._socket(pass_tags, stack)
        except (RuntimeError, ValueError, ImportError) as error:
            what = "device" if self.is_device else "endpoint"
            cause = " ".join(str(error).split())
            raise RuntimeError(f"cannot open the {what} {self.description}: {cause}") from None

    def _socket(self, pass_tags: bool, stack: ExitStack) -> Any:
        raise NotImplementedError

    def _uhd(self, samp_rate: float) -> Any:
        from gnuradio import uhd

        make = getattr(uhd, f"usrp_{self.block_kind}")
        device = make(self.address, uhd.stream_args(cpu_format="fc32", channels=[0]))
        device.set_samp_rate(samp_rate)
        device.set_center_freq(self.frequency_hz, 0)
        if self.gain_db is not None:
            device.set_gain(self.gain_db, 0)
        if self.antenna:
            device.set_antenna(self.antenna, 0)
        return device

    def _soapy(self, samp_rate: float) -> Any:
        from gnuradio import soapy

        device = getattr(soapy, self.block_kind)(self.address, "fc32", 1, "", "", [""], [""])
        device.set_sample_rate(0, samp_rate)
        device.set_frequency(0, self.frequency_hz)
        if self.gain_db is not None:
            device.set_gain(0, self.gain_db)
        if self.antenna:
            device.set_antenna(0, self.antenna)
        return device


def _private_address(stack: ExitStack) -> str:
    return f"ipc://{stack.enter_context(tempfile.TemporaryDirectory())}/samples"


def _zeromq_block(make: Any, address: str, pass_tags: bool) -> Any:
    return make(gr.sizeof_gr_complex, 1, address, _POLL_MS, pass_tags, QUEUED_MESSAGES)


class Input(_Endpoint):
    side, block_kind, sockets = "rx", "source", ("zmq-pull", "zmq-req")

    def _socket(self, pass_tags: bool, stack: ExitStack) -> Any:
        inner = _private_address(stack)
        stack.enter_context(Receiver(self.address, inner, pass_tags, asks=self.kind == "zmq-req"))
        return _zeromq_block(zeromq.pull_source, inner, pass_tags)


class Output(_Endpoint):
    side, block_kind, sockets = "tx", "sink", ("zmq-push", "zmq-rep")

    def _socket(self, pass_tags: bool, stack: ExitStack) -> Any:
        address = self.address
        if self.kind == "zmq-rep":
            address = _private_address(stack)
            stack.enter_context(Replier(self.address, address, pass_tags))
        return _zeromq_block(zeromq.push_sink, address, pass_tags)
